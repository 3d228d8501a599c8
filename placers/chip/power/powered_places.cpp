#include "placers/chip/power/powered_places.hpp"

#include <cmath>

#include "floorplan/tracks.hpp"

namespace quoin {
namespace {

struct PlaceSampling {
  /// This many places find a powered one if about a hundredth of all are.
  int samples = 256;
  /// Steps of a sequence that fills a square evenly: powers of the plastic number.
  RealPoint steps{0.7548776662, 0.5698402910};
  /// From one pitch that is tried to the next.
  double pitch_factor = 0.9;
};
constexpr PlaceSampling sampling;

/// Where its corner may be. Inverted if it cannot stand so.
Rect range_of(const Problem& problem, int macro, Orient orient) {
  return problem.corner_range(
      macro, {Rect::at({}, oriented(problem.design.blocks[macro].size, orient)), orient});
}

bool is_powered_somewhere(const Problem& problem, const PowerNetworkBuilder& builder, int macro,
                          Orient orient) {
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
    if (!fault) return true;
    if (fault->cause < PowerFault::Cause::not_crossed || range.size() == Size{}) break;
  }
  return false;
}

}  // namespace

std::vector<OrientSet> powered_orients(const Problem& problem) {
  const PowerGrid& grid = *problem.design.chip->power;
  const PowerNetworkBuilder builder(problem.design, grid);
  using Kind = std::tuple<MasterId, const MacroGrid*, Orient, Rect, std::vector<SupplyPin>>;
  std::vector<std::pair<Kind, bool>> known;
  std::vector<OrientSet> found(problem.size());
  for (int macro = 0; macro < problem.size(); ++macro) {
    for (const Orient orient : all_orients) {
      if (!problem.limits.blocks[macro].orients.contains(orient)) continue;
      const Kind kind{problem.design.blocks[macro].master, grid.grid_of(macro, orient), orient,
                      range_of(problem, macro, orient), grid.pins[macro]};
      auto same = std::ranges::find(known, kind, &std::pair<Kind, bool>::first);
      if (same == known.end())
        same = known.emplace(same, kind, is_powered_somewhere(problem, builder, macro, orient));
      if (same->second) found[macro].insert(orient);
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
        if (is_powered_somewhere(problem, builder, macro, orients[choice]))
          return std::pair(rule.layer, rule.pitch);
      }
    }
    rule = before;
  }
  return std::nullopt;
}

}  // namespace quoin
