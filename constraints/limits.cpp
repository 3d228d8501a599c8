#include "constraints/limits.hpp"

#include "constraints/constraints.hpp"

namespace quoin {

Rect BlockLimits::corner_range(Size placed_size, Orient orient, const Rect& frame) const {
  const Rect room = intersection(region, grown(frame, -oriented(halo, orient)));
  return intersection(corner, {room.left, room.bottom, room.right - placed_size.width,
                               room.top - placed_size.height});
}

bool Limits::confines_blocks() const {
  return !keepouts.empty() || std::ranges::any_of(blocks, &BlockLimits::is_confined);
}

bool Limits::has_halos() const {
  return std::ranges::any_of(blocks,
                             [](const BlockLimits& block) { return block.halo != Margins{}; });
}

Limits limits_of(const Design& design, const Constraints& constraints) {
  Limits limits;
  limits.blocks.assign(design.blocks.size(),
                       {.orients = constraints.rotate ? OrientSet::all() : OrientSet::upright()});
  for (const Rule& rule : constraints.rules) {
    if (rule.soft) continue;
    std::visit([&](const auto& kind) { kind.impose(rule.blocks, limits); }, rule.kind);
  }
  return limits;
}

}  // namespace quoin
