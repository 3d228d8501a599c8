// The chip placer's stages. place_chip(), at the end, runs them in order.
#include "placers/chip/macros/macro_placement.hpp"

#include "constraints/check/checker.hpp"
#include "constraints/check/chip_warnings.hpp"
#include "placers/chip/macros/arranging.hpp"
#include "placers/chip/power/power_moves.hpp"
#include "placers/chip/power/powered_places.hpp"
#include "placers/chip/routing/gcell_lines.hpp"
#include "placers/legalize/track_alignment.hpp"

namespace quoin {
namespace {

struct ChipPolicy {
  /// Nominal seconds for each pin of the design, to place and route all cells at the end.
  double finishing_work = Tuned("chip_policy.finishing_work", 1e-6);
  double least_search_share = Tuned("chip_policy.least_search_share", 0.6);
  /// Under a clock, also for each macro to get it under straps, up to this share of the time.
  double powering_work = Tuned("chip_policy.powering_work", 4e-3);
  double most_powering_share = Tuned("chip_policy.most_powering_share", 0.3);
  /// Coarse clusters misjudge an arrangement by a few percent. So as many of the best as this much
  /// work on top of the search's allows are finished, and compared as they would be handed over.
  double finalist_share = Tuned("chip_policy.finalist_share", 0.2);
  double finalist_work_per_pin = Tuned("chip_policy.finalist_work_per_pin", 1e-5);
  /// One that seems this much dearer than the best is not worth finishing.
  double finalist_margin = Tuned("chip_policy.finalist_margin", 0.08);
  /// Nor is one routed around its crowded places, which takes long, if it is this much dearer
  /// without.
  double routed_margin = Tuned("chip_policy.routed_margin", 0.02);
  int most_finalists = Tuned("chip_policy.most_finalists", 8);
  /// Shares of an arrangement's cost: for each place that gets no power, and for moving all macros
  /// by the core's side in order to get some.
  double unpowered_price = Tuned("chip_policy.unpowered_price", 1);
  double movement_price = Tuned("chip_policy.movement_price", 1);
  /// If the best has a place without power that another arrangement need not have, so many further
  /// searches are made, each with this share of the work.
  int retries_for_power = Tuned("chip_policy.retries_for_power", 3);
  double retry_share = Tuned("chip_policy.retry_share", 0.5);
};
const ChipPolicy chip_policy;

/// Keeps each gap closed or of some use, unless that holds a macro off its tracks.
Placement snap_to_tracks(const Problem& problem, const Placement& macros) {
  if (problem.constraints.min_channel > 0) return aligned_to_tracks(problem, macros);
  Constraints with_channels = problem.constraints;
  with_channels.min_channel = least_useful_channel(problem.design);
  const auto pins_off = [&](const Placement& placement) {
    int count = 0;
    for (int macro = 0; macro < problem.size(); ++macro)
      count += pins_off_track(problem.design, macro, placement.blocks[macro]);
    return count;
  };
  Placement tidy = aligned_to_tracks(problem.under(with_channels), macros);
  const bool is_legal = check(problem.design, problem.constraints, tidy).legal();
  if (is_legal && pins_off(tidy) == 0) return tidy;
  const Placement plain = aligned_to_tracks(problem, macros);
  return is_legal && pins_off(tidy) <= pins_off(plain) ? tidy : plain;
}

/// Puts the macros of the best few on their tracks and under straps. Those that this leaves
/// unpowered, or moves far, make way for others.
void meet_tracks_and_straps(const Problem& problem, const Budget& budget,
                            std::vector<Arrangement>& best_first) {
  budget.report({0, "meeting tracks and straps"});
  const std::size_t count = problem.finalist_count;
  std::optional<PowerMoves> power;
  if (has_power_grid(problem.design)) power.emplace(problem, budget.cutoff());
  std::vector<std::pair<double, Arrangement>> ranked;
  for (Arrangement& next : best_first) {
    if (!ranked.empty() && next.violations > 0) break;
    if (ranked.size() >= count && (ranked[count - 1].first <= next.cost || budget.expired())) break;
    if (std::ssize(ranked) >= problem.arrangement_count &&
        next.cost > (1 + chip_policy.finalist_margin) * ranked[problem.arrangement_count - 1].first)
      break;
    Macros& macros = next.layout.macros;
    macros = clear_of_gcell_lines(problem, snap_to_tracks(problem, {macros})).blocks;
    double cost = next.cost;
    if (power && next.violations == 0) {
      const Macros before = macros;
      macros = power->mended(before);
      cost *= 1 + chip_policy.unpowered_price * static_cast<double>(power->faults(macros).size()) +
              chip_policy.movement_price * static_cast<double>(movement({before}, {macros})) /
                  problem.size() / std::sqrt(problem.frame.real_area());
    }
    ranked.emplace_back(cost, std::move(next));
    std::ranges::stable_sort(ranked, {}, [](const auto& one) {
      return std::pair(one.second.soft_violations, one.first);
    });
  }
  best_first.clear();
  for (auto& [cost, arrangement] : ranked) best_first.push_back(std::move(arrangement));
}

/// Without those that no arrangement is free of: of the grid as a whole, and of macros that it
/// reaches nowhere.
std::ptrdiff_t avoidable_faults(const PowerMoves& power, const Arrangement& arrangement) {
  return std::ranges::count_if(
      power.faults(arrangement.layout.macros), [&](const PowerFault& fault) {
        return fault.macro == power::no_macro ? is_of_channel(fault.cause)
                                              : !power.powered_orients_of(fault.macro).empty();
      });
}

/// A clock leaves no time for this.
void retry_for_power(const Problem& problem, Budget search, MacroArranger& arranger,
                     Finalists& found) {
  if (!has_power_grid(problem.design) || search.is_timed() ||
      found.arrangements[0].violations > 0 ||
      std::ranges::all_of(problem.limits.blocks, &BlockBounds::is_pinned))
    return;
  const PowerMoves power(problem);
  std::ptrdiff_t faults = avoidable_faults(power, found.arrangements[0]);
  for (int retry = 0; retry < chip_policy.retries_for_power && faults > 0 && !search.expired();
       ++retry) {
    search.next_seed();
    Finalists other = arranger.arrange(problem, Budget(search).take(chip_policy.retry_share));
    meet_tracks_and_straps(problem, search, other.arrangements);
    found.trial_count += other.trial_count;
    const std::ptrdiff_t left = avoidable_faults(power, other.arrangements[0]);
    if (other.arrangements[0].violations > 0 || left >= faults) continue;
    found.arrangements = std::move(other.arrangements);
    faults = left;
  }
}

Evaluation quick_cost(const Problem& problem, const Estimator& estimator,
                      const Placement& placement) {
  if (!estimator.has_layers()) return evaluate(problem, placement);
  const RoutingEstimate routing =
      estimate_routing(problem, placement, Buffering::to_come, Detours::simple);
  return evaluate(problem, placement, &routing);
}

/// Places the cells one by one around each of the best, and ranks those by their full cost.
void place_cells_and_rank(const Problem& problem, const Estimator& estimator, Budget budget,
                          std::vector<Arrangement> best_first, Outcome& outcome) {
  const int count = std::min(problem.finalist_count, static_cast<int>(best_first.size()));
  // By the soft rules that each breaks, and then by its cost.
  using Result = std::pair<std::pair<int, double>, Placement>;
  std::vector<Result> results;
  for (int index = 0; index < count && (index == 0 || best_first[index].violations == 0); ++index) {
    if (index >= problem.arrangement_count && budget.expired()) break;
    Budget own = budget.take(1.0 / (count - index));
    Worker worker(own, own.next_seed());
    Layout& layout = best_first[index].layout;
    estimator.netlist().follow_macros(layout);
    own.report({0, "placing cells"});
    Placement placement = estimator.finish(std::move(layout), worker);
    outcome.is_unfinished =
        outcome.is_unfinished || (own.expired() && !problem.design.cells.empty());
    const Evaluation cost = quick_cost(problem, estimator, placement);
    own.report(end_of_stage("placing cells", cost));
    results.emplace_back(std::pair(best_first[index].soft_violations, cost.total()),
                         std::move(placement));
  }
  std::ranges::stable_sort(results, {}, &Result::first);
  // Cells that have not spread would keep the maze router busy for nothing.
  if (!outcome.is_unfinished && !budget.is_timed()) {
    const auto [soft, cost] =
        results[std::min<std::size_t>(results.size(), problem.arrangement_count) - 1].first;
    std::erase_if(results, [limit = std::pair(soft, (1 + chip_policy.routed_margin) * cost)](
                               const Result& one) { return one.first > limit; });
    for (auto& [rank, placement] : results) {
      if (results.size() > 1 || problem.has_rivals)
        rank.second = evaluate(problem, placement).total();
    }
    std::ranges::stable_sort(results, {}, &Result::first);
  }
  results.resize(std::min<std::size_t>(results.size(), problem.arrangement_count));
  outcome.placement = std::move(results[0].second);
  for (auto& [rank, placement] : std::span(results).subspan(1))
    outcome.runners_up.push_back(std::move(placement));
  outcome.chip_cost = results[0].first.second;
}

/// What is left for the search, once the cells' last placement is provided for.
double search_share(const Problem& problem, const Budget& budget) {
  const double finishing_work = chip_policy.finishing_work * problem.arrangement_count *
                                static_cast<double>(problem.design.pins.size()) * budget.workers();
  const double powering_work = budget.is_timed() && has_power_grid(problem.design)
                                   ? chip_policy.powering_work * problem.size() * budget.workers()
                                   : 0;
  return std::max(chip_policy.least_search_share, 1 - finishing_work / (budget.work() + 1e-9)) -
         std::min(chip_policy.most_powering_share, powering_work / (budget.work() + 1e-9));
}

int finalist_count(const Problem& problem, const Estimator& estimator, const Budget& budget) {
  if (budget.is_timed() || !estimator.has_layers() || problem.design.cells.empty()) return 1;
  const double each =
      chip_policy.finalist_work_per_pin * static_cast<double>(problem.design.pins.size());
  return static_cast<int>(std::min<double>(
      1 + chip_policy.finalist_share * budget.work() / (each + 1e-9), chip_policy.most_finalists));
}

}  // namespace

Outcome place_chip(const Problem& given, Budget budget, const BlockPlacer& place_blocks,
                   bool always_delegate) {
  Problem problem = given;
  std::optional<PoweredPlaces> powered_places;
  if (has_power_grid(problem.design)) problem.powered_places = &powered_places.emplace(given);
  budget.report({0, "clustering cells"});
  const Estimator estimator(problem);
  problem.finalist_count =
      std::max(given.arrangement_count, finalist_count(problem, estimator, budget));
  const Budget search = budget.take(search_share(problem, budget));

  MacroArranger arranger(estimator, place_blocks, always_delegate);
  Finalists found = arranger.arrange(problem, search);
  meet_tracks_and_straps(problem, budget, found.arrangements);
  retry_for_power(problem, search, arranger, found);

  Outcome outcome = std::move(arranger.outcome);
  outcome.evaluations += found.trial_count;
  place_cells_and_rank(problem, estimator, std::move(budget), std::move(found.arrangements),
                       outcome);
  return outcome;
}

}  // namespace quoin
