#include "flows/run/run.hpp"

#include <fmt/format.h>

#include "constraints/check/metal_checks.hpp"
#include "constraints/check/pad_checks.hpp"
#include "constraints/check/pin_checks.hpp"
#include "constraints/feasibility/conflicts.hpp"
#include "constraints/feasibility/pin_conflicts.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"
#include "flows/load/kept_pinout.hpp"
#include "flows/load/ring_floor.hpp"
#include "flows/power/drop_findings.hpp"
#include "flows/power/power_findings.hpp"
#include "flows/ranks/shared_bands.hpp"
#include "flows/run/die_search.hpp"
#include "flows/run/judge.hpp"
#include "flows/run/load.hpp"
#include "flows/run/options.hpp"
#include "flows/run/partition_plans.hpp"
#include "flows/run/reuse.hpp"
#include "flows/run/search.hpp"
#include "flows/run/stream.hpp"
#include "flows/writers/reports/omissions.hpp"
#include "flows/writers/writers.hpp"
#include "parsers/formats.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "placers/chip/estimate/estimator.hpp"
#include "placers/common/parallel.hpp"
#include "placers/common/tuning.hpp"
#include "placers/policy/nearest_legal.hpp"
#include "placers/policy/placer.hpp"

namespace quoin {
namespace {

/// Of the core's area, each time that the partitions do not fit.
constexpr double core_growth_step = 1.12;
constexpr int less_effort_for_trials = 2;
/// Of `--time`: the search takes all of it, and the last estimates a little more.
constexpr double overtime_factor = 1.08;
/// Of the time that is left: to place the cells again, once copies have followed their partition.
constexpr double copying_share = 0.5;
constexpr double provisional_utilization = 30;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Blocks and cells that the design fixes need not be listed in a placement of it.
Placement completed(Placement placement, const Result& result) {
  const PlacementBounds limits = limits_of(result.design, result.constraints);
  for (int block = 0; block < result.design.block_count(); ++block) {
    const BlockBounds& limit = limits.blocks[block];
    if (placement.blocks[block].placed || !limit.is_given) continue;
    placement.blocks[block] = limit.pinned_place(result.design.blocks[block].size);
  }
  const auto& own = result.placement().cells;
  placement.cells.resize(own.size(), PlacedBlock::nowhere());
  for (const CellId cell : own.ids()) {
    if (result.design.cells[cell].fixed && own[cell].placed) placement.cells[cell] = own[cell];
  }
  return placement;
}

std::vector<int> macros_named(const Design& design, std::span<const std::string> patterns) {
  if (!patterns.empty() && (!design.chip || design.chip->library.masters.empty()))
    throw InputError("--explain needs a DEF or a netlist");
  std::vector<int> macros;
  for (const std::string& pattern : patterns) {
    const std::size_t before = macros.size();
    for (int macro = 0; macro < design.block_count(); ++macro) {
      if (matches_any_spelling(design.blocks[macro].name, pattern)) macros.push_back(macro);
    }
    if (macros.size() == before)
      throw InputError(fmt::format("--explain {} matches no macro", quote(pattern)));
  }
  return macros;
}

/// A result that holds the design, and whatever placement the files give.
Result as_loaded(const Request& request, Loaded loaded) {
  Result result{request.command, std::move(loaded.circuit.design),
                std::move(loaded.circuit.constraints), loaded.circuit.def};
  result.seed = request.search.seed;
  result.timing_data = std::move(loaded.timing);
  result.partitions = std::move(loaded.partitions);
  result.partition_rules = std::move(loaded.partition_rules);
  result.top_netlist = std::move(loaded.top_netlist);
  result.core_growth = request.floor.core_growth;
  result.is_strict = request.report.strict;
  result.losses = std::move(loaded.warnings);
  result.places_pins = request.search.place_pins ||
                       (searches(request.command) && result.def && result.def->new_floor);
  // OpenROAD's global placer leaves the cells of a group where it finds them.
  result.writes_cells = request.output.write_cells || !result.partitions.empty() ||
                        (searches(request.command) && result.constraints.has_fence_rules());
  result.outcome = {std::move(loaded.circuit.placement), "none"};
  Placement& placement = result.outcome.placement;
  result.is_as_read = !searches(request.command) && !loaded.placement && !loaded.earlier;
  result.has_placement =
      !result.is_as_read ||
      (request.command == Command::convert && !placement.blocks.empty() && placement.is_complete());
  placement.blocks.resize(result.design.blocks.size(), PlacedBlock::nowhere());
  result.earlier = std::move(loaded.earlier);
  if (result.earlier && !searches(request.command)) loaded.placement = matched_placement(result);
  if (loaded.placement) placement = completed(std::move(*loaded.placement), result);
  result.explained = macros_named(result.design, request.report.explained);
  result.options = request.given;
  result.options.insert(result.options.begin(), {"design", request.input.design.string()});
  return result;
}

/// They go to the free places nearest to their nets, and the other pins stay.
void move_misplaced_pins(const SearchOptions& options, Result& result) {
  Placement& placement = result.outcome.placement;
  const std::vector<TerminalId> pins = misplaced_pins(result.design, result.constraints, placement);
  if (pins.empty()) return;
  refuse_pin_conflicts(result.design, result.constraints);
  for (const TerminalId pin : pins) placement.terminals[pin].reset();
  Problem problem = problem_of(options, result);
  problem.places_pins = problem.keeps_pins_off_macros = true;
  with_threads(options.thread_count(),
               [&] { placement.terminals = with_estimated_cells(problem, placement).terminals; });
}

/// Pads stay if they are all in order, and are otherwise placed anew.
void mend_pad_ring(const SearchOptions& options, Result& result) {
  Placement& placement = result.outcome.placement;
  if (!has_open_ring(result.design)) return;
  placement.ring_pieces.reset();
  for (const PadPort& port : ring_of(result.design)->ports) {
    if (!placement.terminals.empty()) placement.terminals[port.terminal].reset();
  }
  if (check_pad_ring(result.design, result.constraints, placement).empty()) return;
  const std::vector<Pad>& pads = ring_of(result.design)->pads;
  for (const Pad& pad : pads) placement.cells[pad.cell].placed = !pad.is_loose;
  const Placement estimated = with_estimated_cells(problem_of(options, result), placement);
  for (const Pad& pad : pads) placement.cells[pad.cell] = estimated.cells[pad.cell];
}

void legalize(const SearchOptions& options, Result& result) {
  refuse_conflicts(result.design, result.constraints);
  const Placement before = result.placement();
  with_threads(options.thread_count(),
               [&] { result.outcome = nearest_legal(problem_of(options, result), before); });
  result.movement = movement(before, result.placement());
  mend_pad_ring(options, result);
  move_misplaced_pins(options, result);
}

void take_findings(const Request& request, const Timer* timer, Found found, Result& result) {
  result.seed = found.seed;
  result.history = std::move(found.history);
  const auto take = [&](Outcome outcome, Result& own) {
    own.outcome = std::move(outcome);
    // The search knows nothing of the metal of macros that end up at the die's edge.
    if (!pins_on_macros(own.design, own.placement()).empty())
      move_misplaced_pins(request.search, own);
    judge(request, timer, own);
    if (own.changes) own.changes->pads = pad_changes(own.design, own.earlier->pads, pads_of(own));
  };
  if (request.search.candidates == 1) return take(std::move(found.outcomes.front()), result);
  std::vector<Result> candidates;
  for (Outcome& outcome : found.outcomes) take(std::move(outcome), candidates.emplace_back(result));
  if (std::ranges::any_of(candidates, &Result::legal))
    std::erase_if(candidates, [](const Result& candidate) { return !candidate.legal(); });
  result = candidates[0];
  result.candidates = std::move(candidates);
}

/// A design may be replaced by its DEF, and a placement by another. Any other input is kept.
std::vector<Output> inputs_of(const InputOptions& options, const Files& files) {
  std::vector<Output> inputs;
  for (const std::filesystem::path& path : files.opened()) {
    const std::string extension = format_extension(path);
    const bool is_renewed = path == options.placement || path == options.earlier ||
                            extension == ".pl" || (path == options.design && extension == ".def");
    inputs.push_back({is_renewed && !extension.empty() ? extension.substr(1) : "", path});
  }
  return inputs;
}

void tell(const Observer& observer, std::span<const Warning> warnings) {
  for (const Warning& warning : observer.warn ? warnings : std::span<const Warning>())
    observer.warn(warning.text());
}

Result read(const Request& request, Loader& loader, const Observer& observer, Communicator& ranks) {
  // Until the earlier die is known, any floor will do.
  Request wider = request;
  const std::filesystem::path& with_die =
      request.input.earlier.empty() ? request.input.placement : request.input.earlier;
  const bool lacks_floor = !with_die.empty() && is_netlist_file(request.input.design) &&
                           !request.floor.die && request.floor.die_corners.empty() &&
                           !request.floor.utilization;
  // A placement is read as an earlier one would be, to learn its floor.
  if (lacks_floor && request.input.earlier.empty())
    wider.input.earlier = std::exchange(wider.input.placement, {});
  if (lacks_floor) wider.floor.utilization = provisional_utilization;
  Loaded loaded = loader.load(wider);
  if (ranks.size() > 1) ranks.require_same(loader.files().fingerprint(), "read other input than");
  Result result = as_loaded(request, std::move(loaded));
  std::vector<Warning> early = result.losses;
  const std::optional<Warning> foreign =
      request.input.earlier.empty() ? std::nullopt : doubt_about_earlier(request.input, result);
  if (foreign) early.push_back(*foreign);
  tell(observer, early);
  if (lacks_floor && !result.earlier->die)
    throw InputError({with_die.string()}, "it has no die to keep; give --die or --utilization");
  const auto reload_on = [&](const FloorOptions& floor) {
    wider.floor = floor;
    result = as_loaded(wider, loader.load(wider));
  };
  while (const auto inherited = with_earlier_margins(wider.floor, result)) reload_on(*inherited);
  if (const double growth = growth_for_partitions(request, result); growth > 1) {
    wider.floor.core_growth *= growth;
    reload_on(wider.floor);
  }
  if (const auto ring = lacks_floor ? std::nullopt : with_room_for_ring(wider.floor, result)) {
    reload_on(ring->options);
    result.die_limit = ring->limit;
  }
  if (auto kept = on_earlier_die(request.floor, result)) {
    wider.input = request.input;
    kept->pad_offset = wider.floor.pad_offset;
    reload_on(*kept);
  }
  if (foreign) result.losses.push_back(*foreign);
  result.inputs = inputs_of(request.input, loader.files());
  return result;
}

/// What a search may draw on besides the design.
struct SearchContext {
  const Observer& observer;
  Communicator& ranks;
  const BandWorkers* workers;
  const Timer* timer;
};

void search_and_judge(const Request& request, const SearchContext& context, Clock::time_point start,
                      Result& result) {
  Problem problem = problem_of(request.search, result);
  problem.band_workers = context.workers;
  problem.has_rivals = request.search.searches.value_or(context.ranks.size()) > 1;
  problem.timer = context.timer;
  if (context.timer != nullptr) problem.clock_nets = &context.timer->graph().is_clock_net;
  const std::unique_ptr<const WeakSpots> weak_spots = weak_spots_for(problem, result);
  problem.weak_spots = weak_spots.get();
  take_findings(request, context.timer,
                result.earlier
                    ? search_from_earlier(request.search, problem, context.observer, context.ranks,
                                          start, result)
                    : search(request.search, problem, context.observer, context.ranks, start),
                result);
}

bool has_copies(std::span<const Partition> partitions) {
  for (int index = 0; const Partition& partition : partitions) {
    if (partition.original != index++) return true;
  }
  return false;
}

/// Places the macros under each plan for the partitions, and then with more care under the best.
/// Without a legal plan, no partition has a box.
Result with_best_plan(Request request, const SearchContext& context, Clock::time_point start,
                      Result loaded) {
  const Timer* timer = context.timer;
  const Observer& observer = context.observer;
  if (const std::optional<PartitionPlan> kept = earlier_plan(request, loaded)) {
    Result trial = loaded;
    follow_plan(*kept, trial);
    search_and_judge(request, context, start, trial);
    if (trial.fits()) return trial;
  }
  const std::vector<PartitionPlan> plans =
      plan_partitions(request, loaded, timer != nullptr ? &timer->graph().is_clock_net : nullptr,
                      observer, context.ranks);
  if (!plans[0].verdict.legal()) {
    loaded.verdict = plans[0].verdict;
    if (observer.stop.stop_requested())
      loaded.verdict = {
          {{.kind = "unplaced",
            .message = "the run was interrupted before the partitions had a legal plan"}}};
    return loaded;
  }
  request.search.placer = "auto";
  const auto rank_of = [&](const Result& result) { return rank_of_plan(request.search, result); };
  std::optional<Result> best;
  const PartitionPlan* best_plan = plans.data();
  const int count = plans.size() > 1 ? static_cast<int>(plans.size()) + 1 : 1;
  // What a trial takes beyond its search, to judge it.
  double overrun = 0;
  if (request.search.seconds && has_copies(loaded.partitions))
    overrun = copying_share * (*request.search.seconds - seconds_since(start));
  for (int done = 0; done < count; ++done) {
    const bool is_final = done + 1 == count;
    Request own = request;
    if (request.search.seconds) {
      const double left = *request.search.seconds - seconds_since(start) - overrun;
      if (best && left < overrun && context.ranks.size() == 1) break;
      own.search.seconds = std::max(0.0, left) / (is_final ? 1 : count - done + 1);
    } else if (!is_final) {
      own.search.effort =
          std::max(1, request.search.effort.value_or(default_effort) - less_effort_for_trials);
    }
    const PartitionPlan& plan = is_final ? *best_plan : plans[done];
    Result trial = loaded;
    follow_plan(plan, trial);
    const Clock::time_point begun = Clock::now();
    search_and_judge(own, {observer.part(done, count), context.ranks, context.workers, timer},
                     begun, trial);
    overrun = std::max(0.0, seconds_since(begun) - own.search.seconds.value_or(0));
    std::ranges::copy(plan.verdict.warnings, std::back_inserter(trial.verdict.warnings));
    if (!best || rank_of(trial) < rank_of(*best)) {
      best = std::move(trial);
      best_plan = &plan;
    }
    // Ranks must all make the same searches.
    if (observer.stop.stop_requested() && context.ranks.size() == 1) break;
  }
  return std::move(*best);
}

/// Keeping whole margins free for overhangs asks for more than their metal needs. Where that leaves
/// no room, `make` tries without, and the true shapes decide.
void with_room_for_overhangs(Result& result, const std::function<void(Result&)>& make) {
  bool has_overhangs = false;
  for (int block = 0; block < result.design.block_count(); ++block)
    has_overhangs = has_overhangs || overhang_of(result.design, block) != Margins{};
  if (!has_overhangs || !moves_blocks(result.command)) return make(result);
  const Outcome given = result.outcome;
  try {
    make(result);
    if (result.fits()) return;
  } catch (const Infeasible&) {
    // That is a proof about those margins only.
  }
  result.outcome = given;
  result.routing.reset();
  result.timing.reset();
  result.candidates.clear();
  result.constraints.clears_overhangs = false;
  make(result);
}

Cutoff cutoff_of(const SearchOptions& options, const Observer& observer, Clock::time_point start) {
  if (!options.seconds) return {observer.stop};
  const std::chrono::duration<double> allowed(overtime_factor * *options.seconds);
  return {observer.stop, start + std::chrono::duration_cast<Clock::duration>(allowed)};
}

/// All of a run but the writing.
Result make_floorplan(const Request& request, Loader& loader, const Observer& observer,
                      Communicator& ranks, const BandWorkers* workers, Clock::time_point start) {
  Result result = read(request, loader, observer, ranks);
  result.cutoff = cutoff_of(request.search, observer, start);
  for (const std::string& warning :
       ranks.leads() ? check_outputs(request, result) : std::vector<std::string>()) {
    if (observer.warn) observer.warn(warning);
  }
  require_drop_inputs(request, result);
  if (request.search.place_pins && !result.def)
    throw InputError("--place-pins needs a DEF or a netlist");
  ranks.share("");  // nobody starts a search for a job that another has had to refuse

  const std::unique_ptr<const Timer> timer = timer_for(result);
  for (const auto& losses :
       {omissions_of(request.output, result),
        timer ? untimed_parts(request, result, *timer) : std::vector<Warning>()}) {
    tell(observer, losses);
    std::ranges::copy(losses, std::back_inserter(result.losses));
  }
  const SearchContext context{observer, ranks, workers, timer.get()};
  if (searches(request.command) && has_power_grid(result.design) && observer.warn) {
    for (const std::string& message : unpowerable_macros(problem_of(request.search, result)))
      observer.warn(Warning{{request.power.script.string()}, message}.text());
  }
  if (!searches(request.command)) {
    const auto measure = [&](Result& own) {
      if (request.command == Command::legalize) legalize(request.search, own);
      judge(request, timer.get(), own);
    };
    with_room_for_overhangs(result, measure);
  } else if (result.partitions.empty()) {
    with_room_for_overhangs(result,
                            [&](Result& own) { search_and_judge(request, context, start, own); });
  } else {
    result = with_best_plan(request, context, start, result);
    if (!result.fits() && may_grow_floor(request.floor, result) &&
        (ranks.size() > 1 || !observer.stop.stop_requested())) {
      Request wider = request;
      wider.floor.core_growth = result.core_growth * core_growth_step;
      return make_floorplan(wider, loader, {{}, observer.progress, observer.stop}, ranks, workers,
                            start);
    }
  }
  result.interrupted = observer.stop.stop_requested();
  return result;
}

/// `ranks` shares the searches, and `workers` the bands.
Result run_job(const Request& request, const Observer& observer, Communicator& ranks,
               const BandWorkers* workers) {
  const Clock::time_point start = Clock::now();

  // Standard input can be read only once, and only by the leader, so a list is opened here.
  Files files = request.input.files;
  if (is_rectangle_list(request) && !files.holds(request.input.design)) {
    std::string text;
    if (ranks.leads() || request.input.design != "-") {
      InputStream input(request.input.design);
      if (ranks.size() == 1 && may_stream(request) && is_worth_streaming(input, text)) {
        Result result = pack_stream(request, input, std::move(text), observer, workers);
        result.seconds = seconds_since(start);
        return result;
      }
      input.append_rest_to(text);
    }
    if (ranks.size() > 1 && request.input.design == "-") text = ranks.share(text)[0];
    files.hold(request.input.design, std::move(text));
  }
  if (request.floor.searches_die && request.command != Command::place)
    throw InputError("only place takes --utilization auto");
  if (ranks.size() > 1 || !request.input.partitions.empty() || request.floor.searches_die ||
      !request.input.earlier.empty() ||
      (is_netlist_file(request.input.design) && !request.input.placement.empty()))
    files.remember();
  Loader loader(files);
  const auto try_die = [&](const Request& one, int trial, int trials) {
    Observer own = observer.part(trial, trials);
    if (trial == 0) own.warn = observer.warn;
    return make_floorplan(one, loader, own, ranks, workers, Clock::now());
  };
  Result result = request.floor.searches_die
                      ? smallest_routable_die(request, try_die)
                      : make_floorplan(request, loader, observer, ranks, workers, start);
  result.seconds = seconds_since(start);
  for (Result& candidate : result.candidates) candidate.seconds = result.seconds;
  if (request.output.is_written) result.written = write_outputs(request.output.files, result);
  return result;
}

}  // namespace

Result run(const Request& request, const Observer& observer) {
  Communicator alone;
  return run(request, observer, alone);
}

Result run(const Request& request, const Observer& observer, Communicator& ranks) {
  validate(request);
  check_tuning();
  if (ranks.size() == 1 || !shares_bands(request))
    return run_job(request, observer, ranks, nullptr);
  const SharedBands workers(ranks);
  if (!ranks.leads()) with_threads(request.search.thread_count(), [&] { workers.serve(); });
  Communicator alone;
  return run_job(request, observer, alone, &workers);
}

}  // namespace quoin
