#include "constraints/rules/block_rules.hpp"

#include <fmt/format.h>

#include "floorplan/geometry/region.hpp"
#include "floorplan/technology/macro_pins.hpp"

namespace quoin {

void Inspection::report(int block, std::string_view complaint, Coord amount) const {
  found.push_back({.blocks = {block},
                   .message = fmt::format("block '{}' {}", name(block), complaint),
                   .where = box(block),
                   .amount = amount});
}

void Inspection::report_pair(int block, int other, std::string_view complaint, Coord amount) const {
  report(block,
         fmt::format("{} '{}'", fmt::format(fmt::runtime(complaint), design.units.text(amount)),
                     name(other)),
         amount);
  found.back().blocks.push_back(other);
}

void Inspection::report_intruders(std::span<const Rect> boxes, BlockList exempt,
                                  std::string_view what) const {
  for (int block = 0; block < design.block_count(); ++block) {
    if (!placement.blocks[block].placed || design.blocks[block].fixed) continue;
    const auto meets = [&](const Rect& box) { return overlap(box, placement.blocks[block].box); };
    if (std::ranges::none_of(boxes, meets) || std::ranges::count(exempt, block) > 0) continue;
    Size shared;
    for (const Rect& part : outline_of(design, block, placement)) {
      const auto hit =
          std::ranges::find_if(boxes, [&](const Rect& other) { return overlap(other, part); });
      if (hit != boxes.end()) shared = intersection(*hit, part).size();
    }
    if (shared.area() > 0)
      report(block, fmt::format("overlaps {} by {}", what, design.units.text(shared)),
             shared.shorter());
  }
}

void Fixed::impose(BlockList blocks, PlacementBounds& limits) const {
  for (const int block : blocks) {
    BlockBounds& limit = limits.blocks[block];
    limit.corner = intersection(limit.corner, Rect::at(corner, {}));
    limit.orients = limit.orients & OrientSet{orient};
    if (size) limit.shape = oriented(*size, orient);
  }
}

void Fixed::check(BlockList blocks, const Inspection& inspection) const {
  const Units& units = inspection.design.units;
  for (const int block : blocks) {
    const PlacedBlock& placed = inspection.placement.blocks[block];
    const Coord off = protrusion(Rect::at(placed.box.low(), {}), Rect::at(corner, {}));
    if (off > 0 || placed.orient != orient) {
      inspection.report(
          block,
          fmt::format("is at {} {}, but is fixed at {} {}", units.text(placed.box.low()),
                      name_of(placed.orient), units.text(corner), name_of(orient)),
          off);
    } else if (size && placed.box.size() != *size) {
      inspection.report(block, fmt::format("is {}, but is fixed as {}",
                                           units.text(placed.box.size()), units.text(*size)));
    }
  }
}

void Range::impose(BlockList blocks, PlacementBounds& limits) const {
  for (const int block : blocks) {
    limits.blocks[block].corner = intersection(limits.blocks[block].corner, corner);
  }
}

void Range::check(BlockList blocks, const Inspection& inspection) const {
  for (const int block : blocks) {
    if (const Coord off = protrusion(Rect::at(inspection.box(block).low(), {}), corner); off > 0) {
      inspection.report(
          block, fmt::format("is {} outside its range", inspection.design.units.text(off)), off);
    }
  }
}

void Region::impose(BlockList blocks, PlacementBounds& limits) const {
  std::vector<bool> is_member(limits.blocks.size());
  for (const int block : blocks) {
    is_member[block] = true;
    limits.blocks[block].region = intersection(limits.blocks[block].region, hull(boxes));
  }
  if (!blocks.empty()) {
    for (const Rect& notch : uncovered(hull(boxes), boxes))
      limits.keepouts.push_back({notch, is_member});
  }
  if (!is_fence) return;
  is_member.flip();
  for (const Rect& box : boxes) limits.keepouts.push_back({box, is_member});
}

void Region::check(BlockList blocks, const Inspection& inspection) const {
  for (const int block : blocks) {
    Coord off = protrusion(inspection.box(block), hull(boxes));
    for (const Rect& part : uncovered(inspection.box(block), boxes))
      off = std::max(off, part.size().shorter());
    if (off > 0)
      inspection.report(
          block, fmt::format("is {} outside its region", inspection.design.units.text(off)), off);
  }
  if (is_fence) inspection.report_intruders(boxes, blocks, "the fence of other blocks");
}

void Blockage::impose(BlockList /*blocks*/, PlacementBounds& limits) const {
  for (const Rect& box : boxes) {
    if (box.has_area()) limits.keepouts.push_back({box, {}, admits_cells});
  }
}

void Blockage::check(BlockList /*blocks*/, const Inspection& inspection) const {
  inspection.report_intruders(boxes, {}, what);
}

void Face::impose(BlockList blocks, PlacementBounds& limits) const {
  for (const int block : blocks) {
    BlockBounds& limit = limits.blocks[block];
    if (toward) {
      limit.orients = limit.orients & orients_facing(pin_side, *toward);
    } else {
      limit.inward_side = pin_side;
    }
  }
}

void Face::check(BlockList blocks, const Inspection& inspection) const {
  constexpr std::array side_names{"left", "bottom", "right", "top"};
  for (const int block : blocks) {
    const int side = oriented_side(pin_side, inspection.placement.blocks[block].orient);
    const Axis axis = both_axes[side % 2];
    const double to_middle = inspection.frame.center()[axis] - inspection.box(block).center()[axis];
    if (toward ? side != *toward : (side < 2 ? to_middle > 0 : to_middle < 0))
      inspection.report(block,
                        fmt::format("has its pins to the {}, not to the {}", side_names[side],
                                    toward ? side_names[*toward] : "core"));
  }
}

void Orientations::impose(BlockList blocks, PlacementBounds& limits) const {
  for (const int block : blocks)
    limits.blocks[block].orients = limits.blocks[block].orients & allowed;
}

void Orientations::check(BlockList blocks, const Inspection& inspection) const {
  for (const int block : blocks) {
    const Orient orient = inspection.placement.blocks[block].orient;
    if (!allowed.contains(orient))
      inspection.report(block, fmt::format("may not have orientation {}", name_of(orient)));
  }
}

void Halo::impose(BlockList blocks, PlacementBounds& limits) const {
  for (const int block : blocks) {
    BlockBounds& own = limits.blocks[block];
    own.halo = widest(own.halo, margins);
    own.cell_halo = widest(own.cell_halo, for_cells.value_or(margins));
  }
}

void Halo::check(BlockList blocks, const Inspection& inspection) const {
  if (!inspection.is_soft) return;
  for (const int block : blocks) {
    const Rect halo =
        grown(inspection.box(block), oriented(margins, inspection.placement.blocks[block].orient));
    inspection.report_intruders({&halo, 1}, {&block, 1},
                                fmt::format("the halo of '{}'", inspection.name(block)));
  }
}

void AttachedBlockage::impose(BlockList blocks, PlacementBounds& limits) const {
  const Rect all = hull(boxes);
  Halo{{-all.left, -all.bottom, all.right - block_size.width, all.top - block_size.height}}.impose(
      blocks, limits);
}

void AttachedBlockage::check(BlockList blocks, const Inspection& inspection) const {
  for (const int block : blocks) {
    std::vector<Rect> moved = boxes;
    for (Rect& box : moved) box = inspection.placement.blocks[block].from_own(box);
    inspection.report_intruders(moved, {&block, 1},
                                fmt::format("a blockage of '{}'", inspection.name(block)));
  }
}

}  // namespace quoin
