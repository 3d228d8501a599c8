#include "placers/chip/routing/pin_channels.hpp"

#include "constraints/check/chip_warnings.hpp"

namespace quoin {

PinChannels::PinChannels(const Problem& problem)
    : problem_(problem),
      least_width_(problem.constraints.min_channel > 0 ? problem.constraints.min_channel
                                                       : least_useful_channel(problem.design)),
      safe_width_(least_width_ + 2 * (problem.closed_below.longer() - 1)) {
  for (int macro = 0; macro < problem.size(); ++macro) {
    const std::array<PinSide, 4> sides = pin_sides(problem.design, macro);
    needed_.push_back({sides[0].channel, sides[1].channel, sides[2].channel, sides[3].channel});
    const Margins& halo = problem.limits.blocks[macro].halo;
    least_halo_ =
        std::max<Coord>(0, std::min({least_halo_, halo.left, halo.bottom, halo.right, halo.top}));
  }
}

Margins PinChannels::beyond_halos(int macro, Orient orient, double factor) const {
  const Margins& halo = problem_.limits.blocks[macro].halo;
  const auto beyond = [&](Coord need, Coord own_halo) -> Coord {
    const Coord width = std::llround(factor * static_cast<double>(need)) - own_halo - least_halo_;
    return need > 0 && width > 0 ? std::max(width, least_width_) + safe_width_ - least_width_ : 0;
  };
  const Margins& need = needed_[macro];
  return oriented(Margins{beyond(need.left, halo.left), beyond(need.bottom, halo.bottom),
                          beyond(need.right, halo.right), beyond(need.top, halo.top)},
                  orient);
}

bool PinChannels::has_access(int macro, const PlacedBlock& placed,
                             std::span<const PlacedBlock> all) const {
  const Rect access = grown(placed.box, needed(macro, placed.orient));
  if (!problem_.design.chip->floor.die.contains(access)) return false;
  // No other macro can reach into its halo.
  return problem_.limits.blocks[macro].footprint(placed).contains(access) ||
         std::ranges::none_of(all, [&](const PlacedBlock& other) {
           return overlap(access, other.box) && !overlap(placed.box, other.box);
         });
}

}  // namespace quoin
