#include "placers/common/problem.hpp"

#include <cmath>

namespace quoin {

double Problem::soft_share() const {
  Area soft_area = 0;
  for (const Block& block : design.blocks) soft_area += block.soft ? block.area() : 0;
  return static_cast<double>(soft_area) / static_cast<double>(design.block_area() + 1);
}

double Problem::mean_side() const {
  return std::max(1.0, std::sqrt(static_cast<double>(design.block_area()) / std::max(1, size())));
}

std::vector<Rect> Problem::footprint_parts(int block, const PlacedBlock& placed) const {
  const BlockBounds& limit = limits.blocks[block];
  if (!design.blocks[block].may_nest()) return {limit.footprint(placed)};
  std::vector<Rect> parts = outline_of(design, block, placed);
  for (Rect& part : parts) part = limit.footprint({part, placed.orient});
  return united(parts);
}

Size Problem::footprint_extent(const Placement& placement) const {
  Rect all;
  for (int block = 0; block < size(); ++block)
    all = placement.blocks[block].placed ? hull(all, footprint(block, placement)) : all;
  return all.size();
}

Outcome placed_as_boxes(const Problem& problem,
                        const std::function<Outcome(const Problem&)>& place) {
  const Design design = with_bounding_boxes(problem.design);
  Problem boxes(design, problem.constraints, problem.objective, problem);
  boxes.limits = problem.limits;
  boxes.frame = problem.frame;
  boxes.max_aspect = problem.max_aspect;
  try {
    Outcome outcome = place(boxes);
    return {std::move(outcome.placement), outcome.placer, false, outcome.evaluations};
  } catch (const Infeasible&) {
    throw Infeasible(
        "the blocks' bounding boxes do not fit; --placer auto tries their true shapes");
  }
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
