#include "placers/chip/macros/arrangement_judge.hpp"

#include <numeric>

#include "constraints/check/checker.hpp"

namespace quoin {
namespace {

struct JudgingParameters {
  /// Where a pin placer is to come, chance has the most say, and each is judged from this many
  /// starts. It is given up once it lags behind its rival by this share of one cost.
  std::size_t shared_starts = Tuned("judging.shared_starts", 2);
  double allowed_lag = Tuned("judging.allowed_lag", 0.01);
  /// Nominal seconds for the checks of one arrangement.
  double check_work = Tuned("judging.check_work", 4e-4);
  double check_work_per_macro = Tuned("judging.check_work_per_macro", 2e-5);
};
const JudgingParameters judging;

}  // namespace

double difference(const Problem& problem, const Macros& a, const Macros& b) {
  double sum = 0;
  double area = 1;
  for (std::size_t macro = 0; macro < a.size(); ++macro) {
    if (problem.limits.blocks[macro].is_pinned()) continue;
    const RealPoint way = a[macro].box.center() - b[macro].box.center();
    sum += a[macro].box.real_area() * (std::abs(way.x) + std::abs(way.y));
    area += a[macro].box.real_area();
  }
  return sum / area / std::sqrt(problem.frame.real_area());
}

std::size_t ArrangementJudge::start_count() const {
  return estimator_.awaits_pin_placer() && !problem_.design.cells.empty() ? judging.shared_starts
                                                                          : 1;
}

Layout ArrangementJudge::from_shared_start(Macros macros, std::size_t start, Worker& worker) const {
  Worker own(worker.budget, seed_ + start);
  Layout layout = estimator_.place_cells_around(std::move(macros), own,
                                                start == 0 ? Start::usual : Start::shaken);
  worker.work += own.work;
  return layout;
}

bool ArrangementJudge::keeps_up(std::span<const double> costs, const Arrangement* rival) const {
  if (rival == nullptr || rival->costs.size() < start_count()) return true;
  return std::accumulate(costs.begin(), costs.end(), 0.0) <=
         std::accumulate(rival->costs.begin(), rival->costs.begin() + std::ssize(costs),
                         judging.allowed_lag * rival->cost);
}

Arrangement ArrangementJudge::evaluate(Macros macros, const Rival& rival, Worker& worker) const {
  const Placement placement{macros};
  const Verdict verdict = check(problem_.design, problem_.constraints, placement);
  worker.work += judging.check_work + judging.check_work_per_macro * problem_.size();
  Arrangement result{.violations = static_cast<int>(verdict.violations.size()),
                     .soft_violations = static_cast<int>(
                         std::ranges::count_if(verdict.warnings, &Violation::is_soft)),
                     .cost = no_cost};
  const Arrangement* other = rival.arrangement;
  if (rival.is_parent && (result.violations > 0 || result.soft_violations > other->soft_violations))
    return {};
  if (result.violations > 0) {
    result.layout = estimator_.netlist().start(estimator_.netlist().coarsest(), std::move(macros));
    return result;
  }
  if (other != nullptr &&
      (other->violations > 0 || other->soft_violations > result.soft_violations))
    other = nullptr;

  result.layout = from_shared_start(std::move(macros), 0, worker);
  result.terms.macro_penalty = macro_penalty_of(problem_, placement);
  // Cells that had no time to spread would make it look far too good.
  if (worker.budget.expired()) return result;
  // Timing takes long, so it is skipped where not even the best slack would win.
  result.terms.timing_cost = rival.timing_cost;
  result.terms = estimator_.routed(result.layout, result.terms, worker);
  if (!keeps_up(std::array{result.terms.total()}, other)) return result;
  result.terms.timing_cost = estimator_.timing_cost(result.layout, worker);
  result.costs = {result.terms.total()};
  while (result.costs.size() < start_count()) {
    if (!keeps_up(result.costs, other)) return result;
    const Layout again = from_shared_start(result.layout.macros, result.costs.size(), worker);
    if (worker.budget.expired()) break;
    result.costs.push_back(estimator_.routed(again, result.terms, worker).total());
  }
  result.cost = std::accumulate(result.costs.begin(), result.costs.end(), 0.0) /
                static_cast<double>(result.costs.size());
  return result;
}

}  // namespace quoin
