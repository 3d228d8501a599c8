#include "placers/blocks/stages/stages.hpp"

#include <cmath>

#include "placers/legalize/incumbent.hpp"

namespace quoin {
namespace {

struct StageParameters {
  /// The area given up for shorter wires, and the share of the budget spent on packing, by
  /// objective.
  double balanced_spare = Tuned("stage_parameters.balanced_spare", 0.03);
  double wirelength_spare = Tuned("stage_parameters.wirelength_spare", 0.15);
  double balanced_packing_share = Tuned("stage_parameters.balanced_packing_share", 0.3);
  double wirelength_packing_share = Tuned("stage_parameters.wirelength_packing_share", 0.1);
  /// Packing into an outline normally fits at once, and then its share goes back to the wires.
  double fitting_share = Tuned("stage_parameters.fitting_share", 0.5);
  /// A long thin floorplan has long wires, so none is looked for unless the user allows it.
  double max_aspect = Tuned("stage_parameters.max_aspect", 2);
};
const StageParameters stage_parameters;

Rect with_spare_area(const Problem& problem, const Placement& packing) {
  const Rect extent = packing.extent();
  const double factor = 1 + problem.spare_area.value_or(problem.objective == Objective::balanced
                                                            ? stage_parameters.balanced_spare
                                                            : stage_parameters.wirelength_spare);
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
    packing = stages.pack(wiring, Budget(budget).take(stage_parameters.fitting_share));
  } else {
    Problem dense = problem;
    dense.objective = Objective::area;
    if (dense.max_aspect == 0 && !problem.is_strip() && !problem.has_outline()) {
      dense.max_aspect = stage_parameters.max_aspect;
    }
    Incumbent densest(dense);
    densest.repair_and_offer(
        stages.pack(dense, budget.take(problem.objective == Objective::balanced
                                           ? stage_parameters.balanced_packing_share
                                           : stage_parameters.wirelength_packing_share)));
    packing = densest.best();
    packing.optimal = false;
    packing.lower_bound.reset();
    wiring.frame = with_spare_area(problem, packing.placement);
  }

  Incumbent best(wiring);
  best.repair_and_offer(packing);
  if (!budget.expired()) best.repair_and_offer(stages.shorten_wires(wiring, budget, packing));
  return best.best();
}

}  // namespace quoin
