#include "floorplan/placement.hpp"

namespace quoin {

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

}  // namespace quoin
