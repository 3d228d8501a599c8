#include "flows/run.hpp"

#include "constraints/conflicts.hpp"
#include "flows/load.hpp"
#include "flows/options.hpp"
#include "flows/writers/writers.hpp"
#include "placers/auto/nearest_legal.hpp"
#include "placers/chip/chip.hpp"
#include "placers/placer.hpp"
#include "placers/search/parallel.hpp"

namespace quoin {
namespace {

Objective default_objective(const Result& result) {
  if (result.design.nets.empty() && !result.design.chip) return Objective::area;
  return result.constraints.outline ? Objective::wirelength : Objective::balanced;
}

Problem problem_of(const Request& request, const Result& result) {
  Problem problem(result.design, result.constraints,
                  request.objective.value_or(default_objective(result)));
  problem.given = &result.placement();
  if (request.cell_density) problem.cell_density = *request.cell_density;
  return problem;
}

/// Blocks that the design fixes need not be listed in a placement of it.
Placement completed(Placement placement, const Result& result) {
  const Limits limits = limits_of(result.design, result.constraints);
  for (int block = 0; block < result.design.block_count(); ++block) {
    const BlockLimits& limit = limits.blocks[block];
    if (placement.blocks[block].placed || !limit.is_given) continue;
    const Orient orient = limit.orients[0];
    placement.blocks[block] = {
        Rect::at(limit.corner.low(),
                 oriented(limit.shape.value_or(result.design.blocks[block].size), orient)),
        orient};
  }
  const std::vector<PlacedBlock>& own = result.placement().cells;
  placement.cells.resize(own.size(), PlacedBlock::nowhere());
  for (std::size_t cell = 0; cell < own.size(); ++cell) {
    if (result.design.cells[cell].fixed) placement.cells[cell] = own[cell];
  }
  return placement;
}

void legalize(const Request& request, Result& result) {
  refuse_conflicts(result.design, result.constraints);
  const Placement before = result.placement();
  result.outcome = nearest_legal(problem_of(request, result), before);
  result.movement = movement(before, result.placement());
}

void measure_routability(Result& result) {
  const Placement& placement = result.placement();
  if (!result.design.chip || !result.has_placement || !placement.is_complete()) return;
  for (std::size_t cell = 0; cell < result.design.cells.size(); ++cell) {
    if (!result.design.cells[cell].fixed &&
        (placement.cells.empty() || !placement.cells[cell].placed))
      return;
  }
  result.routability = routability(result.design, placement, result.constraints.frame(),
                                   occupied_boxes(result.design, result.constraints, placement));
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
  const Problem problem = problem_of(request, result);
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
                std::move(loaded.circuit.constraints), loaded.circuit.def};
  result.seed = request.seed;
  require_writable_outputs(request, result);
  Placement& placement = result.outcome.placement;
  result.outcome = {std::move(loaded.circuit.placement), "none"};
  result.is_as_read = request.command != Command::place && !loaded.placement;
  result.has_placement =
      !result.is_as_read ||
      (request.command == Command::convert && !placement.blocks.empty() && placement.is_complete());
  placement.blocks.resize(result.design.blocks.size(), PlacedBlock::nowhere());
  if (loaded.placement) placement = completed(std::move(*loaded.placement), result);

  if (request.command == Command::place) result.outcome = search(request, result, observer, start);
  if (request.command == Command::legalize) legalize(request, result);
  result.is_estimate =
      request.command == Command::place || (request.estimate && placement.is_complete());
  if (result.is_estimate && request.command != Command::place) {
    placement = with_estimated_cells(problem_of(request, result), placement);
  }
  measure_routability(result);
  if (result.has_placement)
    result.verdict = check(result.design, result.constraints, result.placement());
  result.outcome.optimal = result.outcome.optimal && result.legal();
  result.interrupted = observer.stop.stop_requested();
  result.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  result.written = write_outputs(request.outputs, result);
  return result;
}

}  // namespace quoin
