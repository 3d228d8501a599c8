#include "placers/chip/power/powered_places.hpp"

#include <cmath>

#include "floorplan/technology/tracks.hpp"

namespace quoin {
namespace {

struct PlaceSampling {
  /// This many places find a powered one if about a hundredth of all are.
  int samples = Tuned("sampling.samples", 256);
  /// Steps of a sequence that fills a square evenly: powers of the plastic number.
  RealPoint steps{0.7548776662, 0.5698402910};
  /// In a pitch: for a first look, and if that finds a place with no power.
  Coord first_scan = 16;
  Coord fine_scan = 128;
  Coord longest_scan = 2048;
  /// From one pitch that is tried to the next.
  double pitch_factor = Tuned("sampling.pitch_factor", 0.9);
};
const PlaceSampling sampling;

/// Where its corner may be. Inverted if it cannot stand so.
Rect range_of(const Problem& problem, int macro, Orient orient) {
  return problem.corner_range(
      macro, {Rect::at({}, oriented(problem.design.blocks[macro].size, orient)), orient});
}

std::optional<PlacedBlock> powered_place(const Problem& problem, const PowerNetworkBuilder& builder,
                                         int macro, Orient orient) {
  const Rect range = range_of(problem, macro, orient);
  const Size size = oriented(problem.design.blocks[macro].size, orient);
  const Lattice grid(problem.design.grid());
  for (int sample = 1; !range.is_inverted() && sample <= sampling.samples; ++sample) {
    Point corner;
    for (const Axis axis : both_axes) {
      const double share = std::fmod(sample * sampling.steps[axis], 1);
      corner[axis] = grid.at_or_below(
          range.low()[axis] + std::llround(share * static_cast<double>(range.size()[axis])));
    }
    const auto fault = builder.fault_alone(macro, {Rect::at(corner, size), orient}, problem.frame);
    if (!fault) return PlacedBlock{Rect::at(corner, size), orient};
    if (fault->cause < PowerFault::Cause::not_crossed || range.size() == Size{}) break;
  }
  return std::nullopt;
}

/// Calls `find` once for each kind of macro and orientation, and gives its answers by macro and
/// orientation. Those that a macro may not have get `otherwise`.
template <class Answer>
std::vector<std::array<Answer, all_orients.size()>> by_kind(const Problem& problem,
                                                            Answer otherwise, const auto& find) {
  const PowerGrid& grid = *problem.design.chip->power;
  using Kind = std::tuple<MasterId, const MacroGrid*, Orient, Rect, std::vector<SupplyPin>>;
  std::vector<std::pair<Kind, Answer>> known;
  std::vector<std::array<Answer, all_orients.size()>> answers(problem.size());
  for (int macro = 0; macro < problem.size(); ++macro) {
    answers[macro].fill(otherwise);
    for (const Orient orient : all_orients) {
      if (!problem.limits.blocks[macro].orients.contains(orient)) continue;
      const Kind kind{problem.design.blocks[macro].master, grid.grid_of(macro, orient), orient,
                      range_of(problem, macro, orient), grid.pins[macro]};
      auto same = std::ranges::find(known, kind, &std::pair<Kind, Answer>::first);
      if (same == known.end()) same = known.emplace(same, kind, find(macro, orient));
      answers[macro][static_cast<int>(orient)] = same->second;
    }
  }
  return answers;
}

}  // namespace

PoweredPlaces::PoweredPlaces(const Problem& problem) : kinds_(1) {
  const PowerNetworkBuilder builder(problem.design, *problem.design.chip->power);
  kind_of_ = by_kind(problem, 0, [&](int macro, Orient orient) {
    const std::optional<PlacedBlock> place = powered_place(problem, builder, macro, orient);
    if (!place) return 0;
    kinds_.push_back({scanned(problem, builder, macro, *place, Axis::x),
                      scanned(problem, builder, macro, *place, Axis::y)});
    return static_cast<int>(kinds_.size()) - 1;
  });
}

PoweredPlaces::Stretches PoweredPlaces::scanned(const Problem& problem,
                                                const PowerNetworkBuilder& builder, int macro,
                                                const PlacedBlock& powered, Axis axis) {
  const Chip& chip = *problem.design.chip;
  const Coord pitch =
      chip.power->feeding_pitch(macro, powered.orient, axis, chip.library, problem.frame);
  const Rect range = range_of(problem, macro, powered.orient);
  if (pitch == 0) return {};
  const bool repeats =
      chip.power->given.empty() &&
      std::ranges::none_of(chip.power->core.straps, [](const StrapRule& rule) {
        return rule.snaps_to_tracks || rule.most_groups > 0 || rule.offset > rule.pitch;
      });
  const Coord length = range.size()[axis] + 1;
  Stretches found{range.low()[axis], repeats ? std::min(pitch, length) : length};
  const Lattice grid(chip.library.grid);
  const auto has_power = [&](Coord at) {
    const Rect box = powered.box.moved(axis, found.origin + at - powered.box.low()[axis]);
    return !builder.fault_alone(macro, {box, powered.orient}, problem.frame);
  };
  const auto step_for = [&](Coord places) {
    return grid.at_or_above(1 + std::max(pitch / places, found.period / sampling.longest_scan));
  };
  Coord at = 0;
  while (at < found.period && has_power(at)) at += step_for(sampling.first_scan);
  if (at >= found.period) return {};
  const Coord step = step_for(sampling.fine_scan);
  for (at = 0; at < found.period; at += step) {
    if (!has_power(at)) continue;
    if (found.ends.empty() || found.ends.back().second + step < at) found.ends.emplace_back(at, at);
    found.ends.back().second = at;
  }
  // Moving onto the tracks should not lose the straps. The ends of the period are no edges.
  for (auto& [low, high] : found.ends) {
    const Coord margin = grid.at_or_below(std::min(problem.closed_below[axis], (high - low) / 2));
    low += low > 0 ? margin : 0;
    high = high + step < found.period ? high - margin : found.period - 1;
  }
  return found;
}

std::array<Coord, 2> PoweredPlaces::moves_to_power(int macro, const PlacedBlock& placed,
                                                   Axis axis) const {
  const auto& [origin, period, ends] =
      kinds_[kind_of_[macro][static_cast<int>(placed.orient)]][static_cast<int>(axis)];
  if (ends.empty()) return {};
  const Coord at = ((placed.box.low()[axis] - origin) % period + period) % period;
  const auto next = std::ranges::lower_bound(ends, at, {}, &std::pair<Coord, Coord>::second);
  if (next != ends.end() && next->first <= at) return {};
  return {(next == ends.begin() ? ends.back().second - period : std::prev(next)->second) - at,
          (next == ends.end() ? ends.front().first + period : next->first) - at};
}

Coord PoweredPlaces::period(Axis axis) const {
  Coord longest = 0;
  for (const std::array<Stretches, 2>& kind : kinds_) {
    const Stretches& own = kind[static_cast<int>(axis)];
    if (!own.ends.empty()) longest = std::max(longest, own.period);
  }
  return longest;
}

bool PoweredPlaces::is_powered(int macro, const PlacedBlock& placed) const {
  return moves_to_power(macro, placed, Axis::x)[1] == 0 &&
         moves_to_power(macro, placed, Axis::y)[1] == 0;
}

std::vector<OrientSet> powered_orients(const Problem& problem) {
  const PowerNetworkBuilder builder(problem.design, *problem.design.chip->power);
  const auto has_place = [&](int macro, Orient orient) {
    return powered_place(problem, builder, macro, orient).has_value();
  };
  std::vector<OrientSet> found;
  for (const auto& answers : by_kind(problem, false, has_place)) {
    found.emplace_back();
    for (const Orient orient : all_orients) {
      if (answers[static_cast<int>(orient)]) found.back().insert(orient);
    }
  }
  return found;
}

Constraints with_powered_orients(const Problem& problem) {
  Constraints constraints = problem.constraints;
  for (int macro = 0; const OrientSet orients : powered_orients(problem)) {
    if (!orients.empty() && orients != problem.limits.blocks[macro].orients)
      constraints.rules.push_back({Orientations{orients}, {macro}});
    ++macro;
  }
  return constraints;
}

std::optional<Orient> mirroring_that_powers(const Problem& problem, int macro) {
  const PowerNetworkBuilder builder(problem.design, *problem.design.chip->power);
  for (const Orient orient : {Orient::N, Orient::FN, Orient::FS, Orient::S}) {
    if (!problem.limits.blocks[macro].orients.contains(orient) &&
        powered_place(problem, builder, macro, orient))
      return orient;
  }
  return std::nullopt;
}

std::optional<std::pair<LayerId, Coord>> pitch_that_powers(const Problem& problem, int macro) {
  const Library& library = problem.design.chip->library;
  const Lattice even_steps(2 * library.grid);
  const OrientSet orients = problem.limits.blocks[macro].orients;
  PowerGrid grid = *problem.design.chip->power;
  const PowerNetworkBuilder builder(problem.design, grid);
  // The highest straps are the likeliest to feed a macro.
  for (std::size_t index = grid.core.straps.size(); index-- > 0;) {
    StrapRule& rule = grid.core.straps[index];
    const StrapRule before = rule;
    for (;;) {
      rule.pitch = even_steps.at_or_below(
          std::llround(sampling.pitch_factor * static_cast<double>(rule.pitch)) - 1);
      rule.spacing =
          std::min(rule.spacing,
                   even_steps.at_or_below(rule.pitch / std::ssize(rule.supplies) - rule.width));
      if (rule.spacing < library.layers[rule.layer].spacing_for(rule.width) ||
          rule.pitch < problem.design.blocks[macro].size.shorter() / 4)
        break;
      for (int choice = 0; choice < orients.size(); ++choice) {
        if (powered_place(problem, builder, macro, orients[choice]))
          return std::pair(rule.layer, rule.pitch);
      }
    }
    rule = before;
  }
  return std::nullopt;
}

std::optional<LayerConnection> connection_that_powers(const Problem& problem, int macro) {
  const PowerGrid& given = *problem.design.chip->power;
  const Orient orient = problem.limits.blocks[macro].orients[0];
  const MacroGrid* own = given.grid_of(macro, orient);
  if (own == nullptr || !given.has_script) return std::nullopt;
  std::set<LayerId> pin_layers;
  for (const MasterPin& pin : problem.design.master_of(macro)->pins) {
    for (const LayerRect& shape : pin.supply_shapes) pin_layers.insert(shape.layer);
  }
  for (const auto* straps : {&own->straps, &given.core.straps}) {
    for (const StrapRule& rule : *straps) {
      for (const LayerId lower : pin_layers) {
        if (lower >= rule.layer) continue;
        PowerGrid grid = given;
        grid.macro_grids[own - given.macro_grids.data()].connections.push_back({lower, rule.layer});
        if (powered_place(problem, PowerNetworkBuilder(problem.design, grid), macro, orient))
          return LayerConnection{lower, rule.layer};
      }
    }
  }
  return std::nullopt;
}

}  // namespace quoin
