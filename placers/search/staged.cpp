#include "placers/search/staged.hpp"

#include <cmath>

#include "placers/search/incumbent.hpp"

namespace quoin {
namespace {

double spare_area(const Problem& problem) {
  return problem.spare_area.value_or(problem.objective == Objective::balanced ? 0.03 : 0.15);
}

/// A long thin floorplan has long wires, so none is looked for unless the user allows it.
constexpr double default_max_aspect = 2;

Rect with_spare_area(const Problem& problem, const Placement& packing) {
  const Rect extent = packing.extent();
  const double factor = 1 + spare_area(problem);
  const auto scaled = [](Coord length, double by) {
    return static_cast<Coord>(static_cast<double>(length) * by);
  };
  const Rect box = problem.is_strip() ? Rect{0, 0, problem.frame.right, scaled(extent.top, factor)}
                                      : Rect{0, 0, scaled(extent.right, std::sqrt(factor)),
                                             scaled(extent.top, std::sqrt(factor))};
  return intersection(box, problem.frame);
}

}  // namespace

Outcome solve_in_stages(const Problem& problem, Budget budget, const Stages& stages) {
  if (problem.objective == Objective::area) return stages.pack(problem, budget);

  Problem wiring = problem;
  wiring.objective = Objective::wirelength;
  Outcome packing;
  if (problem.objective == Objective::wirelength && problem.has_outline()) {
    // Packing normally fits at once, and then its share goes back to the wires.
    packing = stages.pack(wiring, Budget(budget).take(0.5));
  } else {
    Problem dense = problem;
    dense.objective = Objective::area;
    if (dense.max_aspect == 0 && !problem.is_strip() && !problem.has_outline()) {
      dense.max_aspect = default_max_aspect;
    }
    Incumbent densest(dense);
    densest.offer(
        stages.pack(dense, budget.take(problem.objective == Objective::balanced ? 0.3 : 0.1)));
    packing = densest.best();
    packing.optimal = false;
    packing.lower_bound.reset();
    wiring.frame = with_spare_area(problem, packing.placement);
  }

  Incumbent best(wiring);
  best.offer(packing);
  if (!budget.expired()) best.offer(stages.shorten_wires(wiring, budget, packing));
  return best.best();
}

}  // namespace quoin
