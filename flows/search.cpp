#include "flows/search.hpp"

#include "constraints/conflicts.hpp"
#include "placers/candidates.hpp"
#include "placers/placer.hpp"
#include "placers/search/parallel.hpp"

namespace quoin {
namespace {

Objective objective_of(const Request& request, const Result& result) {
  const Constraints& constraints = result.constraints;
  if (request.command == Command::pack || constraints.allows_leftovers || !constraints.bins.empty())
    return Objective::area;
  if (request.objective) return *request.objective;
  if (result.design.nets.empty() && !result.design.chip) return Objective::area;
  return constraints.outline          ? Objective::wirelength
         : knows_nets(request.placer) ? Objective::balanced
                                      : Objective::area;
}

/// Leaves time to check and write, which takes about as long as reading did.
Clock::time_point search_deadline(Clock::time_point start, double seconds) {
  const auto allowed =
      std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds * 0.995));
  return start + allowed - (Clock::now() - start);
}

}  // namespace

Problem problem_of(const Request& request, const Result& result) {
  Problem problem(result.design, result.constraints, objective_of(request, result));
  problem.given = &result.placement();
  problem.cell_density = request.cell_density.value_or(problem.cell_density);
  problem.device = request.device;
  problem.wants_all_boxes = request.all_boxes;
  problem.borders_first = request.borders_first;
  return problem;
}

std::vector<Outcome> search(const Request& request, const Result& result, const Observer& observer,
                            Clock::time_point start) {
  refuse_conflicts(result.design, result.constraints);
  const Problem problem = problem_of(request, result);
  const int threads = std::min(request.threads.value_or(available_cores()), available_cores());
  Budget budget =
      request.seconds
          ? Budget::until(search_deadline(start, *request.seconds), threads, request.seed)
          : budget_for_effort(problem, request.placer, request.effort.value_or(default_effort),
                              request.seed);
  budget.stop_on(observer.stop);
  if (observer.progress) {
    budget.report_to([&](Progress progress) {
      if (progress.area) progress.area = result.design.units.area_to_input(*progress.area);
      if (progress.hpwl) progress.hpwl = result.design.units.to_input(*progress.hpwl);
      observer.progress(progress);
    });
  }
  std::vector<Outcome> outcomes;
  with_threads(threads, [&] {
    if (request.candidates > 1) {
      outcomes = place_candidates(request.placer, problem, budget, request.candidates);
    } else {
      outcomes.push_back(run_placer(request.placer, problem, budget));
    }
  });
  return outcomes;
}

}  // namespace quoin
