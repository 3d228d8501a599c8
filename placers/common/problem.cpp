#include "placers/common/problem.hpp"

#include <cmath>

namespace quoin {

double Problem::mean_side() const {
  return std::max(1.0, std::sqrt(static_cast<double>(design.block_area()) / std::max(1, size())));
}

Size Problem::footprint_extent(const Placement& placement) const {
  Rect all;
  for (int block = 0; block < size(); ++block)
    all = placement.blocks[block].placed ? hull(all, footprint(block, placement)) : all;
  return all.size();
}

bool meets_area_bound(const Problem& problem, const Placement& placement) {
  if (problem.objective != Objective::area || !problem.constraints.bins.empty()) return false;
  const Area area = placement.placed_area(problem.design);
  if (problem.constraints.allows_leftovers)
    return placement.is_complete() || area == problem.frame.area();
  const Size box = placement.extent().size();
  if (!placement.is_complete() || box.longer() > 2 * max_coord) return false;
  return problem.is_strip() ? (box.height - 1) * problem.frame.right < area : box.area() == area;
}

}  // namespace quoin
