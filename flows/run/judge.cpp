#include "flows/run/judge.hpp"

#include <fmt/format.h>

#include "constraints/check/cell_checks.hpp"
#include "constraints/check/chip_warnings.hpp"
#include "constraints/check/metal_checks.hpp"
#include "constraints/check/pad_checks.hpp"
#include "constraints/check/pin_checks.hpp"
#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/timing/pin_names.hpp"
#include "flows/power/drop_findings.hpp"
#include "flows/power/power_findings.hpp"
#include "flows/run/partitions.hpp"
#include "flows/run/search.hpp"
#include "placers/chip/estimate/estimator.hpp"
#include "placers/chip/global/cell_legalizer.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {
namespace {

bool has_all_cells(const Result& result) {
  const auto& cells = result.placement().cells;
  for (const CellId cell : result.design.cells.ids()) {
    if (!result.design.cells[cell].fixed && (cells.empty() || !cells[cell].placed)) return false;
  }
  return true;
}

Buffering buffering_of(const Result& result) {
  return result.is_estimate ? Buffering::to_come : Buffering::done;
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

/// Also those that no search can mend, which the checker leaves out.
void list_all_shorts(Result& result) {
  std::vector<Violation>& violations = result.verdict.violations;
  std::erase_if(violations, [](const Violation& found) { return found.kind == short_kind; });
  std::ranges::move(check_metal(result.design, result.placement()), std::back_inserter(violations));
  for (auto& [pin, finding] : pins_on_macros(result.design, result.placement()))
    violations.push_back(std::move(finding));
}

/// Covers, and pads that belong in the core. The flow may place those, but must know to.
void warn_of_unplaced_cells(Result& result) {
  const Design& design = result.design;
  const PadRing* ring = ring_of(design);
  std::map<MasterId, std::vector<CellId>> by_master;
  for (const CellId cell : design.cells.ids()) {
    const MasterId master = design.cells[cell].master;
    if (!master || place_of(cell, result.placement()).placed) continue;
    const bool is_of_ring =
        ring != nullptr &&
        (ring->pad(cell) != nullptr || std::ranges::binary_search(ring->loose_pieces, cell));
    if (is_cover(design, cell) ||
        (design.chip->library.masters[master].kind == MasterClass::pad && !is_of_ring))
      by_master[master].push_back(cell);
  }
  for (const auto& [master, cells] : by_master)
    result.verdict.warnings.push_back(
        {.kind = "unplaced",
         .message =
             fmt::format("'{}'{}, of {} master {}, stays unplaced{}", design.cells[cells[0]].name,
                         cells.size() > 1 ? fmt::format(" with {} more", cells.size() - 1) : "",
                         is_cover(design, cells[0]) ? "COVER" : "PAD",
                         design.chip->library.masters[master].name,
                         is_cover(design, cells[0]) ? "; a rule such as fixed would place it"
                                                    : "; --macro would have it placed")});
}

/// Says why a command that moves macros has left these as they were.
void blame_fixed_macros(Result& result) {
  for (Violation& found : result.verdict.violations) {
    const auto may_be_freed = [&](int block) {
      return result.design.blocks[block].fixed && !result.design.blocks[block].is_overlay;
    };
    if (!found.blocks.empty() && std::ranges::all_of(found.blocks, may_be_freed))
      found.message +=
          fmt::format("; {} cannot move what the DEF has FIXED, unless --move-fixed frees it",
                      name_of(result.command));
  }
}

void waive(const ReportOptions& options, Verdict& verdict) {
  const auto is_allowed = [&](const Violation& found) {
    return options.allowed.contains(found.kind);
  };
  verdict.waived.clear();
  std::ranges::copy_if(verdict.violations, std::back_inserter(verdict.waived), is_allowed);
  std::erase_if(verdict.violations, is_allowed);
}

void check_and_estimate(const Request& request, const Timer* timer, Result& result) {
  Placement& placement = result.outcome.placement;
  if (!result.has_placement) return;
  result.verdict = check(result.design, result.constraints, placement);
  result.outcome.optimal = result.outcome.optimal && result.legal();
  if (!result.design.chip || !result.constraints.outline || !placement.is_complete()) return;
  std::vector<Violation>& warnings = result.verdict.warnings;
  std::ranges::move(chip_warnings(result.design, result.constraints, placement),
                    std::back_inserter(warnings));
  list_all_shorts(result);
  warn_of_unplaced_cells(result);
  check_cell_room(result.design, result.constraints, placement, result.verdict);

  const bool estimates =
      !searches(request.command) &&
      (request.report.estimate ||
       ((request.output.write_cells || needs_drop(request)) && !has_all_cells(result)));
  result.is_estimate = searches(request.command) || estimates;
  if (!result.is_estimate && request.command != Command::legalize)
    check_cells(result.design, result.constraints, placement, result.verdict);
  // No search may move these, so only a check fails for them.
  std::ranges::move(
      check_given_pins(result.design, result.constraints),
      std::back_inserter(request.command == Command::check ? result.verdict.violations : warnings));
  std::ranges::move(check_pad_ring(result.design, result.constraints, placement),
                    std::back_inserter(request.command == Command::check ||
                                               (has_open_ring(result.design) && !result.is_as_read)
                                           ? result.verdict.violations
                                           : warnings));
  const Problem problem = problem_of(request.search, result);
  std::ranges::move(missing_pads(result.design), std::back_inserter(result.verdict.violations));
  if (estimates) {
    Problem timed = problem;
    timed.timer = timer;
    if (timer != nullptr) timed.clock_nets = &timer->graph().is_clock_net;
    with_threads(request.search.thread_count(),
                 [&] { placement = with_estimated_cells(timed, placement); });
  }
  if (has_power_grid(result.design)) {
    with_threads(request.search.thread_count(), [&] {
      if (has_all_cells(result)) size_planned_grid(result);
      check_power(problem, result.fits() && !moves_blocks(request.command), result);
      check_drop(request, has_all_cells(result), result);
    });
  }
  if (has_all_cells(result)) {
    if (result.is_estimate && (!result.partitions.empty() || result.constraints.has_fence_rules()))
      legalize_cells(problem, placement);
    result.routability = routability(result.design, placement, result.constraints.frame(),
                                     occupied_boxes(result.design, result.constraints, placement));
    if (!result.partitions.empty()) {
      finish_partitions(request, timer, result);
    } else if (!result.routing && TrackSupply(problem).has_layers()) {
      result.routing =
          estimate_routing(problem, placement, buffering_of(result),
                           result.outcome.is_unfinished ? Detours::simple : Detours::any);
    }
    if (result.outcome.is_unfinished) {
      warnings.insert(warnings.begin(),
                      {.kind = "unfinished",
                       .message = "the run was cut off before the cells were spread, so its "
                                  "estimates are too poor; check --estimate finishes them"});
    } else if (result.routing) {
      warn_of_overflow(result);
    }
  }
}

void warn_of_idle_sdc(const TimingOptions& options, const Timer* timer, Result& result) {
  if (options.sdc_files.empty()) return;
  const bool has_ends = result.timing && !result.timing->end_slacks.empty();
  if (has_ends && !timer->graph().is_unclocked) return;
  result.verdict.warnings.insert(
      result.verdict.warnings.begin(),
      {.kind = "timing",
       .message = has_ends ? "no clock of the SDC reaches a register" : "the SDC times no path",
       .origin = {options.sdc_files[0].string()}});
}

}  // namespace

void judge(const Request& request, const Timer* timer, Result& result) {
  if (result.has_placement && !result.partitions.empty()) repeat_partitions(request.search, result);
  check_and_estimate(request, timer, result);
  if (result.def && moves_blocks(request.command)) blame_fixed_macros(result);
  waive(request.report, result.verdict);
  if (timer != nullptr && !result.timing)
    result.timing = timer->analyze(
        result.routability ? wiring_of(result.design, result.placement(), buffering_of(result))
                           : Wiring{},
        Detail::report);
  warn_of_idle_sdc(request.timing, timer, result);
  if (const std::string& cause = result.outcome.device_failure; !cause.empty())
    result.verdict.warnings.push_back(
        {.kind = "device", .message = cause + "; the run went on on the CPU"});
  for (const auto& [origin, message] : result.losses)
    result.verdict.warnings.push_back({.kind = loss_kind, .message = message, .origin = origin});
  if (!result.routability) return;
  Problem problem = problem_of(request.search, result);
  problem.timer = timer;
  const std::unique_ptr<const WeakSpots> weak_spots = weak_spots_for(problem, result);
  problem.weak_spots = weak_spots.get();
  result.cost = evaluate(problem, result.placement(), result.routing ? &*result.routing : nullptr,
                         buffering_of(result));
}

std::unique_ptr<const Timer> timer_for(const Result& result) {
  return result.timing_data ? std::make_unique<const Timer>(result.design, *result.timing_data)
                            : nullptr;
}

std::vector<Warning> untimed_parts(const Request& request, const Result& result,
                                   const Timer& timer) {
  const TimingGraph& graph = timer.graph();
  std::vector<Warning> warnings;
  if (!graph.loop_pins.empty())
    warnings.push_back(
        {{request.input.design.string()},
         fmt::format(
             "combinational loops are timed as if open at {} of their arcs, the first from {}",
             graph.loop_pins.size(),
             quote(full_name(result.design, result.design.pins[graph.loop_pins[0]])))});
  if (graph.has_dropped_exceptions)
    warnings.push_back(
        {{request.timing.sdc_files[0].string()},
         "paths under too many different exceptions meet at a net, so some exceptions have no "
         "effect"});
  for (const int clock : graph.idle_clocks)
    warnings.push_back({{request.timing.sdc_files[0].string()},
                        fmt::format("no clock reaches the -source of {}, so it times nothing",
                                    quote(result.timing_data->constraints.clocks[clock].name))});
  return warnings;
}

}  // namespace quoin
