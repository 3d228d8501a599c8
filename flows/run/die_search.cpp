#include "flows/run/die_search.hpp"

#include <fmt/format.h>

#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

struct DieSearchParameters {
  /// In percent. Five halvings narrow this range to about two points.
  double least_utilization = 25;
  double most_utilization = 90;
  int trials = 5;
  /// If none of those passes, the die grows by this factor, up to so many times.
  double growth = 1.6;
  int further_trials = 4;
  /// A flow's placer throws cells off the macros into whatever room is nearest, which the estimate
  /// does better. Their share of the cells may fill this much of the room.
  double most_displaced_share = 0.2;
};
constexpr DieSearchParameters die_search;

bool has_room_for_displaced_cells(const Result& result) {
  const auto open = static_cast<double>(
      total_area(open_to_cells(result.design, result.constraints, result.placement())));
  const double closed_share = 1 - open / result.constraints.frame().real_area();
  return closed_share * padded_cell_area(result.design) <= die_search.most_displaced_share * open;
}

DieTrial trial_of(const FloorOptions& options, const Result& result) {
  DieTrial trial{options.utilization.value_or(0), result.die().size(),
                 result.design.chip->cell_density()};
  if (result.routing)
    std::tie(trial.routed_length, trial.overflow) =
        std::pair(result.routing->length, result.routing->overflow);
  if (result.timing) trial.wns = result.timing->wns;
  // No die makes up for a pad that is missing.
  const auto is_of_pads = [](const Violation& found) { return found.kind == "pads"; };
  trial.passes = result.has_placement &&
                 std::ranges::all_of(result.verdict.violations, is_of_pads) &&
                 has_room_for_displaced_cells(result) &&
                 std::ranges::none_of(result.verdict.warnings, [](const Violation& warning) {
                   return is_one_of(warning.kind, "overflow", "cells", "pin-access", "power");
                 });
  return trial;
}

}  // namespace

Result smallest_routable_die(const Request& request,
                             const std::function<Result(const Request&, int, int)>& floorplan) {
  Request one = request;
  if (request.search.seconds) one.search.seconds = *request.search.seconds / die_search.trials;
  double low = die_search.least_utilization;
  double high = die_search.most_utilization;
  std::optional<Result> best;
  std::exception_ptr conflict;
  bool has_passed = false;
  std::vector<DieTrial> trials;
  for (int number = 0; number < die_search.trials + (has_passed ? 0 : die_search.further_trials);
       ++number) {
    // At a given density, the cells of a die this empty are as crowded in any larger one.
    const bool is_only_congested =
        !trials.empty() && trials.back().overflow >= 0.5 && best->legal();
    if (number >= die_search.trials && request.flow.cell_density && is_only_congested) break;
    const double utilization =
        number < die_search.trials ? std::round((low + high) / 2) : high / die_search.growth;
    one.floor.utilization = utilization;
    bool passes = false;
    try {
      Result result = floorplan(one, std::min(number, die_search.trials - 1), die_search.trials);
      passes = trials.emplace_back(trial_of(one.floor, result)).passes;
      const bool is_last = result.interrupted;
      if (passes || !has_passed) best = std::move(result);
      has_passed = has_passed || passes;
      if (is_last) break;
    } catch (const Infeasible&) {
      conflict = std::current_exception();
    }
    low = passes ? utilization : low;
    high = passes ? high : utilization;
  }
  if (!best) std::rethrow_exception(conflict);
  if (!has_passed)
    best->verdict.warnings.push_back(
        {"overflow",
         {},
         fmt::format("no die that was tried is estimated to route; this is the largest{}",
                     request.flow.cell_density ? ". Try a lower --cell-density" : "")});
  std::ranges::sort(trials, {}, &DieTrial::utilization);
  best->die_trials = std::move(trials);
  return std::move(*best);
}

}  // namespace quoin
