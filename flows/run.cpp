#include "flows/run.hpp"

#include "constraints/conflicts.hpp"
#include "flows/load.hpp"
#include "flows/options.hpp"
#include "flows/writers/writers.hpp"
#include "placers/placer.hpp"
#include "placers/search/parallel.hpp"

namespace quoin {
namespace {

Objective default_objective(const Result& result) {
  if (result.design.nets.empty()) return Objective::area;
  return result.constraints.outline ? Objective::wirelength : Objective::balanced;
}

/// Leaves time to check and write, which takes about as long as reading did.
Clock::time_point search_deadline(Clock::time_point start, double seconds) {
  const auto allowed =
      std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds * 0.995));
  return start + allowed - (Clock::now() - start);
}

Outcome search(const Request& request, const Result& result, const Observer& observer,
               Clock::time_point start) {
  refuse_conflicts(result.design, result.constraints);
  const Problem problem(result.design, result.constraints,
                        request.objective.value_or(default_objective(result)));
  const int threads = std::min(request.threads.value_or(available_cores()), available_cores());
  Budget budget =
      request.seconds
          ? Budget::until(search_deadline(start, *request.seconds), threads, request.seed)
          : budget_for_effort(problem, request.effort.value_or(default_effort), request.seed);
  budget.stop_on(observer.stop);
  if (observer.progress) {
    budget.report_to([&](Progress progress) {
      if (progress.area) progress.area = result.design.units.area_to_input(*progress.area);
      if (progress.hpwl) progress.hpwl = result.design.units.to_input(*progress.hpwl);
      observer.progress(progress);
    });
  }
  Outcome outcome;
  with_threads(threads, [&] { outcome = run_placer(request.placer, problem, budget); });
  return outcome;
}

}  // namespace

Result run(const Request& request, const Observer& observer) {
  const Clock::time_point start = Clock::now();
  validate(request);
  Loaded loaded = load(request);
  for (const std::string& warning : loaded.warnings) {
    if (observer.warn) observer.warn(warning);
  }

  Result result{request.command, std::move(loaded.circuit.design),
                std::move(loaded.circuit.constraints)};
  result.seed = request.seed;
  result.has_placement = request.command == Command::place || loaded.placement;
  require_writable_outputs(request, result);
  if (request.command == Command::place) {
    result.outcome = search(request, result, observer, start);
  } else {
    result.outcome = {loaded.placement.value_or(Placement::empty_for(result.design)), "none"};
  }
  if (result.has_placement)
    result.verdict = check(result.design, result.constraints, result.placement());
  result.outcome.optimal = result.outcome.optimal && result.legal();
  result.interrupted = observer.stop.stop_requested();
  result.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  result.written = write_outputs(request.outputs, result);
  return result;
}

}  // namespace quoin
