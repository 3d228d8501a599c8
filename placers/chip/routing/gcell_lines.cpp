#include "placers/chip/routing/gcell_lines.hpp"

#include "constraints/check/checker.hpp"
#include "floorplan/technology/macro_pins.hpp"
#include "floorplan/technology/tracks.hpp"

namespace quoin {
namespace {

constexpr Coord pitches_per_gcell = 15;
/// Below this, wires get out on the layers above the macro.
constexpr double least_opacity = 0.5;

/// OpenROAD of 2025 goes by the third layer's pitch, and that of 2026 by the median of it and its
/// two neighbours.
std::vector<Coord> gcell_sides(const Chip& chip) {
  if (chip.library.layers.size() < 4) return {};
  std::array<Coord, 3> pitches{};
  for (int index = 0; Coord & pitch : pitches) {
    const LayerId layer(++index);
    const double tracks = chip.signal_tracks(layer);
    pitch = tracks > 0 ? std::llround(1 / tracks) : chip.library.layers[layer].pitch;
  }
  const Coord third = pitches[1];
  std::ranges::sort(pitches);
  return {pitches_per_gcell * third, pitches_per_gcell * pitches[1]};
}

int shut_in_pins(const Design& design, int macro, const PlacedBlock& placed, Axis axis) {
  const Master& master = *design.master_of(macro);
  const Coord origin = design.chip->floor.die.low()[axis];
  int count = 0;
  for (const Coord side : gcell_sides(*design.chip)) {
    const Lattice lines(std::max<Coord>(side, 1));
    for (const MasterPin& pin : master.pins) {
      const std::optional<EdgePlace> place = edge_place_of(master, pin);
      if (!place || both_axes[oriented_side(place->side, placed.orient) % 2] != axis) continue;
      const Coord edge = placed.from_own(Rect::at(place->at, {})).low()[axis] - origin;
      const Coord middle =
          std::llround((placed.box.center() + oriented(pin.access_point, placed.orient))[axis]) -
          origin;
      count += lines.at_or_above(std::min(edge, middle)) <= std::max(edge, middle) ? 1 : 0;
    }
  }
  return count;
}

}  // namespace

double opacity(const Chip& chip, const Master& master) {
  const auto [low, high] = chip.signal_layers();
  int top = -1;
  for (const LayerRect& obstruction : master.obstructions)
    top = std::max(top, obstruction.layer.index());
  return std::clamp((top - low.index() + 1.0) / (high.index() - low.index() + 1), 0.0, 1.0);
}

Placement clear_of_gcell_lines(const Problem& problem, Placement macros) {
  const Design& design = problem.design;
  for (int macro = 0; macro < problem.size(); ++macro) {
    const Master* master = design.master_of(macro);
    if (master == nullptr || problem.limits.blocks[macro].is_pinned() ||
        design.chip->library.layers.empty() || opacity(*design.chip, *master) < least_opacity)
      continue;
    for (const Axis axis : both_axes) {
      const PlacedBlock before = macros.blocks[macro];
      if (shut_in_pins(design, macro, before, axis) == 0) continue;
      const Lattice tracks = track_lattice(design, macro, before.orient, axis);
      const Coord at = before.box.low()[axis];
      // Without tracks, the lattice is as fine as the manufacturing grid.
      const Coord step = std::max<Coord>(1, problem.closed_below[axis] / 2);
      for (const Coord to : {tracks.at_or_below(at - step), tracks.at_or_above(at + step)}) {
        macros.blocks[macro].box = before.box.moved(axis, to - at);
        if (shut_in_pins(design, macro, macros.blocks[macro], axis) == 0 &&
            check(design, problem.constraints, macros).legal())
          break;
        macros.blocks[macro] = before;
      }
    }
  }
  return macros;
}

}  // namespace quoin
