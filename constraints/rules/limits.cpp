#include "constraints/rules/limits.hpp"

#include "constraints/check/metal_checks.hpp"
#include "constraints/rules/constraints.hpp"
#include "floorplan/technology/macro_pins.hpp"

namespace quoin {

namespace {

/// Other blocks may nest in a fixed one that is no rectangle. Its footprint shrinks to its largest
/// part, and the other parts become keepouts.
void keep_only_outline_free(const Design& design, int block, PlacementBounds& limits) {
  const Block& fixed = design.blocks[block];
  if (fixed.outline.empty()) return;
  BlockBounds& limit = limits.blocks[block];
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
void turn_from_edges(BlockBounds& limit) {
  constexpr std::array behind{right_side, top_side, left_side, bottom_side};
  if (!limit.inward_side) return;
  OrientSet inward;
  for (const Orient orient : all_orients) {
    if ((limit.sides & behind[oriented_side(*limit.inward_side, orient)]) != 0)
      inward.insert(orient);
  }
  if (!(limit.orients & inward).empty()) limit.orients = limit.orients & inward;
}

/// Widens each halo to the block's overhang. A pinned block takes only what is free: whether its
/// metal really meets another's is for the checker to say.
void clear_overhangs(const Design& design, const Rect& frame, PlacementBounds& limits) {
  const auto pinned_box = [&](int block, const Margins& halo) {
    const PlacedBlock placed = limits.blocks[block].pinned_place(design.blocks[block].size);
    return grown(placed.box, oriented(halo, placed.orient));
  };
  const auto is_pinned = [&](int block) {
    return limits.blocks[block].is_pinned() && !limits.blocks[block].orients.empty();
  };
  const auto is_free = [&](int block, const Margins& halo) {
    if (!is_pinned(block) || design.blocks[block].fixed) return true;
    const Rect box = pinned_box(block, halo);
    for (int other = 0; other < design.block_count(); ++other) {
      if (other != block && is_pinned(other) && !design.blocks[other].is_overlay &&
          overlap(box, pinned_box(other, limits.blocks[other].halo)))
        return false;
    }
    return intersection(frame, limits.blocks[block].region).contains(box);
  };
  for (int block = 0; block < design.block_count(); ++block) {
    const Margins overhang = overhang_of(design, block);
    if (overhang == Margins{}) continue;
    BlockBounds& own = limits.blocks[block];
    own.cell_halo = widest(own.cell_halo, overhang_of(design, block, /*on_cell_layers=*/true));
    for (const auto side : {&Margins::left, &Margins::bottom, &Margins::right, &Margins::top}) {
      Margins wider = own.halo;
      wider.*side = std::max(wider.*side, overhang.*side);
      if (is_free(block, wider)) own.halo = wider;
    }
  }
}

/// A pin or a special wire in the core binds the macros that have metal on its layer.
void keep_off_fixed_metal(const Design& design, const Rect& frame, PlacementBounds& limits) {
  std::map<LayerId, std::vector<Rect>> boxes;
  for (const FixedMetal& metal : design.chip->floor.fixed_metal) {
    if (!is_in_the_way_of_macros(*design.chip, metal)) continue;
    for (const auto& [layer, box] : metal.shapes) {
      if (overlap(box, frame)) boxes[layer].push_back(box);
    }
  }
  for (const auto& [layer, on_layer] : boxes) {
    std::vector<bool> binds(design.blocks.size());
    Coord least_halo = unbounded;
    for (int block = 0; block < design.block_count(); ++block) {
      const Master* master = design.master_of(block);
      binds[block] = master != nullptr && !limits.blocks[block].is_pinned() &&
                     std::ranges::count(master->metal(), layer, &MasterMetal::layer) > 0;
      const auto [left, bottom, right, top] = limits.blocks[block].halo;
      if (binds[block]) least_halo = std::min({least_halo, left, bottom, right, top});
    }
    for (const Rect& box : on_layer) {
      if (least_halo < unbounded && overlap(box, grown(frame, -least_halo)))
        limits.keepouts.push_back({box, binds, true});
    }
  }
}

}  // namespace

Rect BlockBounds::corner_range(Size placed_size, Orient orient, const Rect& frame) const {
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

bool PlacementBounds::confines_blocks() const {
  return !keepouts.empty() || std::ranges::any_of(blocks, &BlockBounds::is_confined);
}

bool PlacementBounds::has_halos() const {
  return std::ranges::any_of(blocks,
                             [](const BlockBounds& block) { return block.halo != Margins{}; });
}

bool PlacementBounds::has_only_obstacles() const {
  return std::ranges::all_of(
             blocks,
             [](const BlockBounds& block) { return block.is_pinned() || !block.is_confined(); }) &&
         std::ranges::all_of(keepouts,
                             [](const Keepout& keepout) { return keepout.binds.empty(); });
}

PlacementBounds limits_of(const Design& design, const Constraints& constraints) {
  PlacementBounds limits;
  limits.blocks.assign(design.blocks.size(),
                       {.orients = constraints.rotate ? OrientSet::all() : OrientSet::upright()});
  for (int block = 0; block < design.block_count(); ++block) {
    if (design.blocks[block].fixed) limits.blocks[block].orients = OrientSet::all();
  }
  PlacementBounds soft_limits = limits;
  for (const Rule& rule : constraints.rules)
    std::visit(
        [&](const auto& kind) { kind.impose(rule.blocks, rule.soft ? soft_limits : limits); },
        rule.kind);
  for (const RelativeConstraint& constraint : soft_limits.relative_constraints)
    limits.relative_constraints.push_back({constraint.kind, constraint.blocks, true});
  if (design.chip && constraints.clears_overhangs) {
    clear_overhangs(design, constraints.frame(), limits);
    keep_off_fixed_metal(design, constraints.frame(), limits);
  }
  for (int block = 0; block < design.block_count(); ++block) {
    BlockBounds& limit = limits.blocks[block];
    limit.is_given =
        design.blocks[block].fixed || (design.blocks[block].is_outside_core && limit.is_pinned());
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
