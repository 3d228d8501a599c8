#include "flows/run/run.hpp"

#include <fmt/format.h>

#include "constraints/cell_room.hpp"
#include "constraints/chip_warnings.hpp"
#include "constraints/conflicts.hpp"
#include "floorplan/pin_names.hpp"
#include "flows/ranks/shared_bands.hpp"
#include "flows/run/die_search.hpp"
#include "flows/run/load.hpp"
#include "flows/run/options.hpp"
#include "flows/run/partitions.hpp"
#include "flows/run/search.hpp"
#include "flows/run/stream.hpp"
#include "flows/writers/writers.hpp"
#include "placers/chip/estimate/estimator.hpp"
#include "placers/chip/partitions/cell_legalizer.hpp"
#include "placers/chip/partitions/partition_pins.hpp"
#include "placers/common/parallel.hpp"
#include "placers/policy/nearest_legal.hpp"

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
  const auto& own = result.placement().cells;
  placement.cells.resize(own.size(), PlacedBlock::nowhere());
  for (const CellId cell : own.ids()) {
    if (result.design.cells[cell].fixed) placement.cells[cell] = own[cell];
  }
  return placement;
}

/// A result that holds the design, and whatever placement the files give.
Result as_loaded(const Request& request, Loaded loaded) {
  Result result{request.command, std::move(loaded.circuit.design),
                std::move(loaded.circuit.constraints), loaded.circuit.def};
  result.seed = request.seed;
  result.timing_data = std::move(loaded.timing);
  result.partitions = std::move(loaded.partitions);
  result.partition_rules = std::move(loaded.partition_rules);
  result.is_strict = request.strict;
  // OpenROAD's global placer leaves the cells of a group where it finds them.
  result.writes_cells = request.write_cells || !result.partitions.empty();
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
  const auto& cells = result.placement().cells;
  for (const CellId cell : result.design.cells.ids()) {
    if (!result.design.cells[cell].fixed && (cells.empty() || !cells[cell].placed)) return false;
  }
  return true;
}

void warn_of_overflow(Result& result) {
  const RoutingEstimate& routing = *result.routing;
  if (!routing.overflows()) return;
  const Units& units = result.design.units;
  const Rect& place = routing.worst_place;
  Violation warning{.kind = "overflow", .where = place};
  std::string beside;
  Coord nearest = place.size().longer();
  for (int block = 0; const PlacedBlock& macro : result.placement().blocks) {
    const Coord away = std::max(gap(macro.box, place, Axis::x), gap(macro.box, place, Axis::y));
    if (away < nearest && !result.design.blocks[block].is_overlay) {
      nearest = away;
      warning.blocks = {block};
      beside = fmt::format(", by '{}'", result.design.blocks[block].name);
    }
    ++block;
  }
  warning.message =
      fmt::format("routing is estimated to overflow by {:.0f}, most between {} and {}{}",
                  routing.overflow, units.text(place.low()), units.text(place.high()), beside);
  result.verdict.warnings.push_back(std::move(warning));
}

void check_and_estimate(const Request& request, Result& result) {
  Placement& placement = result.outcome.placement;
  if (!result.has_placement) return;
  result.verdict = check(result.design, result.constraints, placement);
  result.outcome.optimal = result.outcome.optimal && result.legal();
  if (!result.design.chip || !result.constraints.outline || !placement.is_complete()) return;
  std::vector<Violation>& warnings = result.verdict.warnings;
  std::ranges::move(chip_warnings(result.design, result.constraints, placement),
                    std::back_inserter(warnings));
  check_cell_room(result.design, result.constraints, placement, result.verdict);

  const bool estimates = !searches(request.command) &&
                         (request.estimate || (request.write_cells && !has_all_cells(result)));
  result.is_estimate = searches(request.command) || estimates;
  const Problem problem = problem_of(request, result);
  if (estimates)
    with_threads(request.threads.value_or(available_cores()),
                 [&] { placement = with_estimated_cells(problem, placement); });
  if (has_all_cells(result)) {
    if (result.is_estimate && !result.partitions.empty()) legalize_cells(problem, placement);
    result.routability = routability(result.design, placement, result.constraints.frame(),
                                     occupied_boxes(result.design, result.constraints, placement));
    if (TrackSupply(problem).has_layers()) result.routing = estimate_routing(problem, placement);
    if (result.routing) warn_of_overflow(result);
    std::ranges::move(place_partition_pins(problem, placement, result.partitions),
                      std::back_inserter(warnings));
  }
}

/// `timer` may be null.
void judge(const Request& request, const Timer* timer, Result& result) {
  check_and_estimate(request, result);
  if (timer != nullptr)
    result.timing =
        timer->analyze(result.routability ? wiring_of(result.design, result.placement()) : Wiring{},
                       Detail::report);
  if (!result.routability) return;
  Problem problem = problem_of(request, result);
  problem.timer = timer;
  result.cost = evaluate(problem, result.placement(), result.routing ? &*result.routing : nullptr,
                         result.timing ? &*result.timing : nullptr);
}

std::unique_ptr<const Timer> timer_for(const Request& request, const Result& result,
                                       const Observer& observer) {
  if (!result.timing_data) return nullptr;
  auto timer = std::make_unique<const Timer>(result.design, *result.timing_data);
  const TimingGraph& graph = timer->graph();
  const auto warn = [&](const std::filesystem::path& file, const std::string& message) {
    if (observer.warn) observer.warn(fmt::format("{}: warning: {}", file.string(), message));
  };
  if (graph.loop_count > 0)
    warn(request.design,
         fmt::format(
             "combinational loops are timed as if open at {} of their arcs, the first from {}",
             graph.loop_count,
             quote(full_name(result.design, result.design.pins[graph.first_loop_pin]))));
  if (graph.has_dropped_exceptions)
    warn(request.sdc_files[0],
         "too many exceptions have a -from of their own, so some have no effect");
  return timer;
}

void take_findings(const Request& request, const Timer* timer, Found found, Result& result) {
  result.seed = found.seed;
  result.history = std::move(found.history);
  std::vector<Result> candidates;
  for (std::size_t index = 0; request.candidates > 1 && index < found.outcomes.size(); ++index) {
    candidates.push_back(result);
    candidates.back().outcome = found.outcomes[index];
    judge(request, timer, candidates.back());
  }
  result.outcome = candidates.empty() ? std::move(found.outcomes.front()) : candidates[0].outcome;
  result.candidates = std::move(candidates);
}

Result read(const Request& request, Loader& loader, const Observer& observer, Communicator& ranks) {
  Loaded loaded = loader.load(request);
  if (ranks.size() > 1) ranks.require_same(loader.files().fingerprint(), "read other input than");
  for (const std::string& warning : loaded.warnings) {
    if (observer.warn) observer.warn(warning);
  }
  Result result = as_loaded(request, std::move(loaded));
  Request wider = request;
  wider.core_growth = growth_for_partitions(request, result);
  if (wider.core_growth > 1) result = as_loaded(wider, loader.load(wider));
  return result;
}

/// All of a run but the writing.
Result floorplanned(const Request& request, Loader& loader, const Observer& observer,
                    Communicator& ranks, const BandWorkers* workers, Clock::time_point start) {
  Result result = read(request, loader, observer, ranks);
  require_writable_outputs(request, result);
  if (request.place_pins && !result.def) throw InputError("--place-pins needs a DEF or a netlist");
  ranks.share("");  // nobody starts a search for a job that another has had to refuse

  const std::unique_ptr<const Timer> timer = timer_for(request, result, observer);
  const bool has_partitions = searches(request.command) && !result.partitions.empty();
  const Verdict block_level =
      has_partitions ? plan_partitions(request, observer, ranks, result) : Verdict{};
  if (!block_level.legal()) {
    result.verdict = block_level;
    return result;
  }
  if (searches(request.command)) {
    Request macros = request;
    if (has_partitions) macros.placer = "auto";
    Problem problem = problem_of(request, result);
    problem.band_workers = workers;
    problem.timer = timer.get();
    if (timer) problem.clock_nets = &timer->graph().is_clock_net;
    take_findings(request, timer.get(), search(macros, problem, observer, ranks, start), result);
  }
  if (request.command == Command::legalize) legalize(request, result);
  judge(request, timer.get(), result);
  std::ranges::copy(block_level.warnings, std::back_inserter(result.verdict.warnings));
  result.interrupted = observer.stop.stop_requested();
  return result;
}

/// `ranks` shares the searches, and `workers` the bands.
Result run_job(const Request& request, const Observer& observer, Communicator& ranks,
               const BandWorkers* workers) {
  const Clock::time_point start = Clock::now();
  const auto seconds = [&] { return std::chrono::duration<double>(Clock::now() - start).count(); };

  // Standard input can be read only once, and only by the leader, so a list is opened here.
  Files files = request.files;
  if (is_rectangle_list(request) && !files.holds(request.design)) {
    std::string text;
    if (ranks.leads() || request.design != "-") {
      InputStream input(request.design);
      if (ranks.size() == 1 && may_stream(request) && is_worth_streaming(input, text)) {
        Result result = pack_stream(request, input, std::move(text), observer, workers);
        result.seconds = seconds();
        return result;
      }
      input.append_rest_to(text);
    }
    if (ranks.size() > 1 && request.design == "-") text = ranks.share(text)[0];
    files.hold(request.design, std::move(text));
  }
  if (request.searches_die && request.command != Command::place)
    throw InputError("only place takes --utilization auto");
  if (ranks.size() > 1 || !request.partitions.empty() || request.searches_die) files.remember();
  Loader loader(files);
  const auto try_die = [&](const Request& one, int trial, int trials) {
    const auto show = [&](Progress progress) {
      progress.fraction = (trial + progress.fraction) / trials;
      if (observer.progress) observer.progress(progress);
    };
    return floorplanned(one, loader, {trial == 0 ? observer.warn : nullptr, show, observer.stop},
                        ranks, workers, Clock::now());
  };
  Result result = request.searches_die
                      ? smallest_routable_die(request, try_die)
                      : floorplanned(request, loader, observer, ranks, workers, start);
  result.seconds = seconds();
  for (Result& candidate : result.candidates) candidate.seconds = result.seconds;
  result.written = write_outputs(request.outputs, result);
  return result;
}

}  // namespace

Result run(const Request& request, const Observer& observer) {
  Communicator alone;
  return run(request, observer, alone);
}

Result run(const Request& request, const Observer& observer, Communicator& ranks) {
  validate(request);
  if (ranks.size() == 1 || !shares_bands(request))
    return run_job(request, observer, ranks, nullptr);
  const SharedBands workers(ranks);
  if (!ranks.leads())
    with_threads(request.threads.value_or(available_cores()), [&] { workers.serve(); });
  Communicator alone;
  return run_job(request, observer, alone, &workers);
}

}  // namespace quoin
