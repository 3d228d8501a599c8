#include "floorplan/technology/tracks.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace quoin {
namespace {

Coord modulo(Coord value, Coord period) {
  return (value % period + period) % period;
}

/// A macro's signal pin on a layer that has tracks.
struct TrackPin {
  RealPoint offset;
  Axis axis;
  std::span<const Tracks> tracks;
};

std::vector<TrackPin> track_pins(const Design& design, int block) {
  std::vector<TrackPin> found;
  const Master* master = design.master_of(block);
  if (master == nullptr) return found;
  for (const MasterPin& pin : master->pins) {
    if (pin.use == PinUse::supply || !pin.layer || design.chip->floor.tracks[pin.layer].empty())
      continue;
    found.push_back({pin.access_point, design.chip->library.layers[pin.layer].axis,
                     design.chip->floor.tracks[pin.layer]});
  }
  return found;
}

/// From the macro's low edge. A pin whose centre is between two steps counts as on the lower.
Coord pin_distance(const TrackPin& pin, Size shape, Orient orient, Axis axis) {
  const double half = static_cast<double>(oriented(shape, orient)[axis]) / 2;
  return static_cast<Coord>(std::floor(half + oriented(pin.offset, orient)[axis] + 1e-6));
}

bool is_on_track(Coord at, const TrackPin& pin) {
  return std::ranges::any_of(
      pin.tracks, [&](const Tracks& tracks) { return (at - tracks.start) % tracks.step == 0; });
}

}  // namespace

Coord Lattice::at_or_above(Coord at) const {
  Coord least = period_;
  for (const Coord remainder : remainders_)
    least = std::min(least, modulo(remainder - at, period_));
  return at + least;
}

Coord Lattice::at_or_below(Coord at) const {
  Coord least = period_;
  for (const Coord remainder : remainders_)
    least = std::min(least, modulo(at - remainder, period_));
  return at - least;
}

Lattice track_lattice(const Design& design, int block, Orient orient, Axis axis) {
  constexpr Coord longest_period = 20'000;  // in grid steps
  const Coord grid = design.grid();
  std::vector<TrackPin> pins = track_pins(design, block);
  std::erase_if(pins, [&](const TrackPin& pin) { return pin.axis != axis; });

  Coord period = grid;
  for (const TrackPin& pin : pins) {
    for (const Tracks& tracks : pin.tracks) {
      if (const Coord longer = std::lcm(period, tracks.step);
          longer / grid <= longest_period && longer <= max_coord)
        period = longer;
    }
  }
  std::map<Coord, int> votes;
  for (const TrackPin& pin : pins) {
    const Coord distance = pin_distance(pin, design.blocks[block].size, orient, axis);
    for (const Tracks& tracks : pin.tracks) {
      if (period % tracks.step != 0) continue;
      for (Coord at = modulo(tracks.start - distance, tracks.step); at < period;
           at += std::max(tracks.step, period / longest_period)) {
        if (at % grid == 0) ++votes[at];
      }
    }
  }
  if (votes.empty()) return Lattice(grid);
  const int most =
      std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->second;
  std::vector<Coord> best;
  for (const auto& [at, count] : votes) {
    if (count == most) best.push_back(at);
  }
  return Lattice(period, std::move(best));
}

Size closed_gap_limit(const Design& design) {
  Size limit{1, 1};
  std::set<MasterId> seen;
  for (int block = 0; design.chip && block < design.block_count(); ++block) {
    if (!seen.insert(design.blocks[block].master).second) continue;
    for (const TrackPin& pin : track_pins(design, block))
      limit[pin.axis] =
          std::max(limit[pin.axis], std::ranges::min(pin.tracks, {}, &Tracks::step).step);
  }
  return limit;
}

int pins_with_tracks(const Design& design, int block) {
  return static_cast<int>(track_pins(design, block).size());
}

int pins_off_track(const Design& design, int block, const PlacedBlock& placed) {
  return static_cast<int>(
      std::ranges::count_if(track_pins(design, block), [&](const TrackPin& pin) {
        return !is_on_track(
            placed.box.low()[pin.axis] + pin_distance(pin, placed.shape(), placed.orient, pin.axis),
            pin);
      }));
}

bool is_best_for_tracks(const Design& design, int block, const PlacedBlock& placed) {
  return pins_off_track(design, block, placed) < pins_with_tracks(design, block) &&
         std::ranges::all_of(both_axes, [&](Axis axis) {
           const Coord at = placed.box.low()[axis];
           return track_lattice(design, block, placed.orient, axis).at_or_below(at) == at;
         });
}

}  // namespace quoin
