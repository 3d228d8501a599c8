#include "placers/legalize/incumbent.hpp"

#include <cmath>
#include <utility>

#include "constraints/check/checker.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "placers/legalize/legalize.hpp"

namespace quoin {
namespace {

/// A packing may be narrower than the aspect limit allows, as its cost counts it as padded.
/// Moving one outermost block outwards makes the padding real.
void stretch_to_aspect(const Problem& problem, Placement& placement) {
  if (!problem.constraints.max_aspect) return;
  const Rect extent = placement.extent();
  const Axis axis = extent.width() < extent.height() ? Axis::x : Axis::y;
  const auto needed = static_cast<Coord>(
      std::ceil(static_cast<double>(extent.size().longer()) / *problem.constraints.max_aspect));
  const Coord shift = needed - extent.size()[axis];
  if (shift <= 0) return;
  for (PlacedBlock& block : placement.blocks) {
    if (block.box.high()[axis] != extent.high()[axis]) continue;
    const Rect before = std::exchange(block.box, block.box.moved(axis, shift));
    if (check(problem.design, problem.constraints, placement).legal()) return;
    block.box = before;
  }
}

}  // namespace

bool Incumbent::repair_and_offer(Outcome outcome) {
  if ((problem_.design.grid() > 1 || problem_.constraints.min_channel > 0) &&
      outcome.placement.is_complete())
    outcome.placement = legalized(problem_, outcome.placement);
  stretch_to_aspect(problem_, outcome.placement);
  return offer(std::move(outcome));
}

bool Incumbent::offer(Outcome outcome) {
  QUOIN_ASSERT(std::ssize(outcome.placement.blocks) == problem_.size());
  const Score rank = score_of(problem_, outcome.placement);
  outcome.optimal = rank.illegality == 0 && rank.soft_violations == 0 &&
                    (outcome.optimal || meets_area_bound(problem_, outcome.placement));
  const std::int64_t evaluations = best_.evaluations + outcome.evaluations;
  const bool is_better =
      !rank_ || rank.key() < rank_->key() || (rank.key() == rank_->key() && outcome.optimal);
  if (is_better) {
    best_ = std::move(outcome);
    rank_ = rank;
  }
  best_.evaluations = evaluations;
  return is_better;
}

Score score_of(const Problem& problem, const Placement& placement) {
  Score rank;
  const Verdict verdict = check(problem.design, problem.constraints, placement);
  rank.soft_violations =
      static_cast<int>(std::ranges::count_if(verdict.warnings, &Violation::is_soft));
  for (const Violation& violation : verdict.violations) {
    // A block that sticks out tells the user what outline would do. Other faults tell less.
    const double weight = violation.kind == "outline" ? 1 : 1e6;
    rank.illegality += weight * static_cast<double>(1 + violation.amount);
  }
  if (problem.frame != problem.constraints.frame()) {
    rank.illegality +=
        1e-9 * static_cast<double>(protrusion(placement.extent(), hull(problem.frame, {})));
  }
  if (!problem.constraints.bins.empty())
    return {rank.illegality, rank.soft_violations, static_cast<double>(placement.bins.size())};
  if (problem.constraints.allows_leftovers)
    return {rank.illegality, rank.soft_violations,
            -static_cast<double>(placement.placed_area(problem.design))};
  const double area = problem.area_cost(placement.extent().size());
  const double length = problem.objective == Objective::area ? 0 : hpwl(problem.design, placement);
  rank.cost = problem.objective == Objective::area         ? area
              : problem.objective == Objective::wirelength ? length
                                                           : area * (length + 1);
  return rank;
}

}  // namespace quoin
