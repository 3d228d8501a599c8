#include "flows/run.hpp"

#include "constraints/conflicts.hpp"
#include "flows/load.hpp"
#include "flows/options.hpp"
#include "flows/search.hpp"
#include "flows/stream.hpp"
#include "flows/writers/writers.hpp"
#include "placers/auto/nearest_legal.hpp"
#include "placers/chip/chip.hpp"

namespace quoin {
namespace {

/// Blocks and cells that the design fixes need not be listed in a placement of it.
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

/// A result that holds the design, and whatever placement the files give.
Result as_loaded(const Request& request, Loaded loaded) {
  Result result{request.command, std::move(loaded.circuit.design),
                std::move(loaded.circuit.constraints), loaded.circuit.def};
  result.seed = request.seed;
  result.outcome = {std::move(loaded.circuit.placement), "none"};
  Placement& placement = result.outcome.placement;
  result.is_as_read = !searches(request.command) && !loaded.placement;
  result.has_placement =
      !result.is_as_read ||
      (request.command == Command::convert && !placement.blocks.empty() && placement.is_complete());
  placement.blocks.resize(result.design.blocks.size(), PlacedBlock::nowhere());
  if (loaded.placement) placement = completed(std::move(*loaded.placement), result);
  return result;
}

void legalize(const Request& request, Result& result) {
  refuse_conflicts(result.design, result.constraints);
  const Placement before = result.placement();
  result.outcome = nearest_legal(problem_of(request, result), before);
  result.movement = movement(before, result.placement());
}

bool has_all_cells(const Result& result) {
  const std::vector<PlacedBlock>& cells = result.placement().cells;
  for (std::size_t cell = 0; cell < result.design.cells.size(); ++cell) {
    if (!result.design.cells[cell].fixed && (cells.empty() || !cells[cell].placed)) return false;
  }
  return true;
}

void judge(const Request& request, Result& result) {
  Placement& placement = result.outcome.placement;
  if (!result.has_placement) return;
  result.verdict = check(result.design, result.constraints, placement);
  result.outcome.optimal = result.outcome.optimal && result.legal();
  if (!result.design.chip || !placement.is_complete()) return;

  result.is_estimate = searches(request.command) || request.estimate;
  if (request.estimate && !searches(request.command))
    placement = with_estimated_cells(problem_of(request, result), placement);
  if (has_all_cells(result)) {
    result.routability = routability(result.design, placement, result.constraints.frame(),
                                     occupied_boxes(result.design, result.constraints, placement));
  }
}

}  // namespace

Result run(const Request& request, const Observer& observer) {
  const Clock::time_point start = Clock::now();
  const auto seconds = [&] { return std::chrono::duration<double>(Clock::now() - start).count(); };
  validate(request);

  // Standard input can be read only once, so a list of rectangles is opened here for all readers.
  std::optional<Source> list;
  if (is_rectangle_list(request)) {
    InputStream input(request.design);
    std::string text;
    if (may_stream(request) && is_worth_streaming(input, text)) {
      Result result = pack_stream(request, input, std::move(text), observer);
      result.seconds = seconds();
      return result;
    }
    input.append_rest_to(text);
    list.emplace(input.name(), std::move(text));
  }
  Loaded loaded = load(request, list ? &*list : nullptr);
  list.reset();
  for (const std::string& warning : loaded.warnings) {
    if (observer.warn) observer.warn(warning);
  }
  Result result = as_loaded(request, std::move(loaded));
  require_writable_outputs(request, result);

  std::vector<Outcome> candidates;
  if (searches(request.command)) {
    candidates = search(request, result, observer, start);
    result.outcome = candidates.front();
  }
  if (request.command == Command::legalize) legalize(request, result);
  judge(request, result);
  result.interrupted = observer.stop.stop_requested();
  result.seconds = seconds();

  std::vector<Result> alternatives;
  for (Outcome& candidate :
       std::span(candidates).first(request.candidates > 1 ? candidates.size() : 0)) {
    alternatives.push_back(result);
    alternatives.back().outcome = std::move(candidate);
    judge(request, alternatives.back());
  }
  for (const Result& other : alternatives)
    result.candidates.push_back(
        {other.extent().size(), other.density_percent(), other.wirelength()});
  result.written = write_outputs(request.outputs, result, alternatives);
  return result;
}

}  // namespace quoin
