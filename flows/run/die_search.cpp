#include "flows/run/die_search.hpp"

#include <fmt/format.h>

#include "floorplan/region.hpp"
#include "flows/run/search.hpp"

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
  /// Cell densities are this much above an even spread, and rounded up to a step.
  double density_margin = 1.15;
  double density_step = 0.05;
};
constexpr DieSearchParameters die_search;

/// Whether the cells fit outside the halos at their target density.
bool leaves_room_for_cells(const Request& request, const Result& result) {
  const Rect core = result.constraints.frame();
  const Area free = total_area(
      uncovered(core, occupied_boxes(result.design, result.constraints, result.placement())));
  return static_cast<double>(result.design.cell_area()) <=
         request.cell_density.value_or(Settings().cell_density) * static_cast<double>(free);
}

DieTrial trial_of(const Request& request, const Result& result) {
  DieTrial trial{request.utilization.value_or(0), result.die().size(),
                 problem_of(request, result).cell_density};
  if (result.routing)
    std::tie(trial.routed_length, trial.overflow) =
        std::pair(result.routing->length, result.routing->overflow);
  if (result.timing) trial.wns = result.timing->wns;
  trial.passes = result.legal() && trial.overflow < 0.5 && leaves_room_for_cells(request, result) &&
                 std::ranges::count(result.verdict.warnings, "pin-access", &Violation::kind) == 0;
  return trial;
}

}  // namespace

double even_cell_density(const Problem& problem) {
  double free = problem.frame.real_area();
  for (int block = 0; block < problem.size(); ++block) {
    const PlacedBlock macro{Rect::at({}, problem.design.blocks[block].size)};
    free -= problem.limits.blocks[block].footprint(macro).real_area();
  }
  const double even = static_cast<double>(problem.design.cell_area()) / std::max(free, 1.0);
  const double steps = std::ceil(die_search.density_margin * even / die_search.density_step);
  return std::min(std::max(steps, 1.0) * die_search.density_step, Settings().cell_density);
}

Result smallest_routable_die(const Request& request,
                             const std::function<Result(const Request&, int, int)>& floorplan) {
  Request one = request;
  if (request.seconds) one.seconds = *request.seconds / die_search.trials;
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
    if (number >= die_search.trials && request.cell_density && is_only_congested) break;
    const double utilization =
        number < die_search.trials ? std::round((low + high) / 2) : high / die_search.growth;
    one.utilization = utilization;
    bool passes = false;
    try {
      Result result = floorplan(one, std::min(number, die_search.trials - 1), die_search.trials);
      passes = trials.emplace_back(trial_of(one, result)).passes;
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
                     request.cell_density ? ". Try a lower --cell-density" : "")});
  std::ranges::sort(trials, {}, &DieTrial::utilization);
  best->die_trials = std::move(trials);
  return std::move(*best);
}

}  // namespace quoin
