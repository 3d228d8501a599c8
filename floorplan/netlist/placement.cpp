#include "floorplan/netlist/placement.hpp"

namespace quoin {

Rect PlacedBlock::from_own(const Rect& own) const {
  return grown(box, oriented(margins_between(Rect::at({}, shape()), own), orient));
}

Rect PlacedBlock::to_own(const Rect& rect) const {
  // Every orientation undoes itself, but for the two plain quarter turns, which undo each other.
  const Orient inverse = orient == Orient::W ? Orient::E : orient == Orient::E ? Orient::W : orient;
  return grown(Rect::at({}, shape()), oriented(margins_between(box, rect), inverse));
}

Rect Placement::extent() const {
  Rect all;
  for (const PlacedBlock& block : blocks) {
    if (block.placed) all = hull(all, block.box);
  }
  return all;
}

Area Placement::placed_area(const Design& design) const {
  Area total = 0;
  for (int block = 0; block < design.block_count(); ++block) {
    if (blocks[block].placed) total += design.blocks[block].area();
  }
  return total;
}

std::vector<Rect> outline_of(const Design& design, int block, const PlacedBlock& placed) {
  std::vector<Rect> parts = design.blocks[block].outline;
  if (parts.empty()) return {placed.box};
  for (Rect& part : parts) part = placed.from_own(part);
  return parts;
}

std::vector<Rect> outline_of(const Design& design, int block, const Placement& placement) {
  return placement.has_notch(block)
             ? uncovered(placement.blocks[block].box, std::array{placement.notch_of(block)})
             : outline_of(design, block, placement.blocks[block]);
}

Coord movement(const Placement& from, const Placement& to) {
  Coord total = 0;
  for (std::size_t block = 0; block < from.blocks.size(); ++block) {
    const Point step = to.blocks[block].box.low() - from.blocks[block].box.low();
    if (from.blocks[block].placed && to.blocks[block].placed)
      total += std::abs(step.x) + std::abs(step.y);
  }
  return total;
}

}  // namespace quoin
