#include "constraints/limits.hpp"

#include "constraints/constraints.hpp"
#include "floorplan/macro_pins.hpp"

namespace quoin {

namespace {

/// Other blocks may nest in a fixed one that is no rectangle. Its footprint shrinks to its largest
/// part, and the other parts become keepouts.
void keep_only_outline_free(const Design& design, int block, Limits& limits) {
  const Block& fixed = design.blocks[block];
  if (fixed.outline.empty()) return;
  BlockLimits& limit = limits.blocks[block];
  const PlacedBlock placed{Rect::at(limit.corner.low(), oriented(fixed.size, limit.orients[0])),
                           limit.orients[0]};
  for (const Rect& part : fixed.outline)
    limits.keepouts.push_back({placed.from_own(grown(part, limit.halo))});
  const Rect largest = grown(std::ranges::max(fixed.outline, {}, &Rect::area), limit.halo);
  limit.halo = {-largest.left, -largest.bottom, largest.right - fixed.size.width,
                largest.top - fixed.size.height};
}

/// Where a block whose pins look to `side` has the middle of the frame before them.
Rect inward_corners(int side, Size size, const Rect& frame) {
  const Axis axis = both_axes[side % 2];
  const Coord doubled = frame.low()[axis] + frame.high()[axis] - size[axis];
  Point low = Rect::everywhere().low();
  Point high = Rect::everywhere().high();
  (side < 2 ? low : high)[axis] = (doubled + (side < 2 ? 1 : 0)) >> 1;
  return {low.x, low.y, high.x, high.y};
}

/// A block that is held to an edge turns its back on it, if it may.
void turn_from_edges(BlockLimits& limit) {
  constexpr std::array behind{right_side, top_side, left_side, bottom_side};
  if (!limit.inward_side) return;
  OrientSet inward;
  for (const Orient orient : all_orients) {
    if ((limit.sides & behind[oriented_side(*limit.inward_side, orient)]) != 0)
      inward.insert(orient);
  }
  if (!(limit.orients & inward).empty()) limit.orients = limit.orients & inward;
}

}  // namespace

Rect BlockLimits::corner_range(Size placed_size, Orient orient, const Rect& frame) const {
  if (is_given) return corner;
  const Rect room = intersection(region, grown(frame, -oriented(halo, orient)));
  Rect range = intersection(corner, {room.left, room.bottom, room.right - placed_size.width,
                                     room.top - placed_size.height});
  if (inward_side)
    range = intersection(range,
                         inward_corners(oriented_side(*inward_side, orient), placed_size, frame));
  if (sides == no_side) return range;
  const Rect edges = grown(frame, -oriented(halo, orient));
  if ((sides & left_side) != 0) range.right = std::min(range.right, edges.left);
  if ((sides & bottom_side) != 0) range.top = std::min(range.top, edges.bottom);
  if ((sides & right_side) != 0 && frame.right < unbounded)
    range.left = std::max(range.left, edges.right - placed_size.width);
  if ((sides & top_side) != 0 && frame.top < unbounded)
    range.bottom = std::max(range.bottom, edges.top - placed_size.height);
  return range;
}

bool Limits::confines_blocks() const {
  return !keepouts.empty() || std::ranges::any_of(blocks, &BlockLimits::is_confined);
}

bool Limits::has_halos() const {
  return std::ranges::any_of(blocks,
                             [](const BlockLimits& block) { return block.halo != Margins{}; });
}

bool Limits::has_only_obstacles() const {
  return std::ranges::all_of(
             blocks,
             [](const BlockLimits& block) { return block.is_pinned() || !block.is_confined(); }) &&
         std::ranges::all_of(keepouts,
                             [](const Keepout& keepout) { return keepout.binds.empty(); });
}

Limits limits_of(const Design& design, const Constraints& constraints) {
  Limits limits;
  limits.blocks.assign(design.blocks.size(),
                       {.orients = constraints.rotate ? OrientSet::all() : OrientSet::upright()});
  for (int block = 0; block < design.block_count(); ++block) {
    if (design.blocks[block].fixed) limits.blocks[block].orients = OrientSet::all();
  }
  Limits soft_limits = limits;
  for (const Rule& rule : constraints.rules)
    std::visit(
        [&](const auto& kind) { kind.impose(rule.blocks, rule.soft ? soft_limits : limits); },
        rule.kind);
  for (const RelativeConstraint& constraint : soft_limits.relative_constraints)
    limits.relative_constraints.push_back({constraint.kind, constraint.blocks, true});
  for (int block = 0; block < design.block_count(); ++block) {
    BlockLimits& limit = limits.blocks[block];
    limit.is_given = design.blocks[block].fixed;
    if (limit.is_given) keep_only_outline_free(design, block, limits);
    // An explicit rule may overrule a macro's SYMMETRY.
    const Master* master = design.master_of(block);
    if (master != nullptr && !(limit.orients & master->orients).empty())
      limit.orients = limit.orients & master->orients;
    turn_from_edges(limit);
  }
  return limits;
}

}  // namespace quoin
