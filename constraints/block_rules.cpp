#include "constraints/block_rules.hpp"

#include <fmt/format.h>

namespace quoin {

void Inspection::report(int block, std::string_view complaint, Coord amount) const {
  found.push_back({.blocks = {block},
                   .message = fmt::format("block '{}' {}", name(block), complaint),
                   .where = box(block),
                   .amount = amount});
}

void Fixed::impose(BlockList blocks, Limits& limits) const {
  for (const int block : blocks) {
    BlockLimits& limit = limits.blocks[block];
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

void Range::impose(BlockList blocks, Limits& limits) const {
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

}  // namespace quoin
