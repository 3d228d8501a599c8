#include "placers/chip/macros/macro_placement.hpp"

#include "constraints/check/checker.hpp"
#include "constraints/check/chip_warnings.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/technology/quarter_turns.hpp"
#include "placers/chip/macros/mixed_size.hpp"
#include "placers/chip/macros/wirelength_search.hpp"
#include "placers/chip/power/power_moves.hpp"
#include "placers/chip/power/powered_places.hpp"
#include "placers/legalize/legalize.hpp"
#include "placers/legalize/track_alignment.hpp"

namespace quoin {
namespace {

struct ChipPolicy {
  /// Nominal seconds for each pin of the design, to place and route all cells at the end.
  double finishing_work = 1e-6;
  double least_search_share = 0.6;
  /// For the block placers on a chip with no cells, whose result is one more start.
  double block_share = 0.3;
  double fallback_share = 0.3;
  /// Of the clock, for a block placer that tries without doubtful turns first.
  double upright_share = 0.6;
  /// Shares of an arrangement's cost: for each place that gets no power, and for moving all macros
  /// by the core's side in order to get some.
  double unpowered_price = 1;
  double movement_price = 1;
  /// If the best has a place without power that another arrangement need not have, so many further
  /// searches are made, each with this share of the work.
  int retries_for_power = 3;
  double retry_share = 0.5;
};
constexpr ChipPolicy chip_policy;

/// The design's macros, with all else that they connect to held still as terminals.
Design macros_among(const Design& design, const MultilevelNetlist& netlist, const Layout& layout) {
  Design result{
      .name = design.name, .units = design.units, .blocks = design.blocks, .chip = design.chip};
  const Level& level = netlist[layout.level];
  std::vector<Pin> pins;
  for (int net = 0; net < level.nets.size(); ++net) {
    pins.clear();
    Bounds others;
    for (const int point : level.nets[net]) {
      if (point >= netlist.first_macro_pin() && point < level.first_cluster) {
        const MacroPin& pin = netlist.macro_pins()[point - netlist.first_macro_pin()];
        pins.push_back({Owner::block, pin.macro, pin.offset});
      } else {
        others.add(to_real(layout.at[point]));
      }
    }
    if (pins.empty()) continue;
    for (const RealPoint corner : {others.low, others.high}) {
      if (!others.empty())
        pins.push_back({Owner::terminal, result.terminals.add({"", corner}).index()});
    }
    result.add_net("", pins, level.nets.weights[net] * netlist.weight_unit());
  }
  return result;
}

Outcome placed_as_blocks(const Problem& problem, const Estimator& estimator, Budget budget,
                         const BlockPlacer& place_blocks) {
  Worker worker(budget, budget.next_seed());
  const Design design = macros_among(problem.design, estimator.netlist(),
                                     mixed_size_start(problem, estimator, worker));
  Problem held(design, problem.constraints, problem.objective, problem);
  held.given = nullptr;
  Outcome outcome = place_blocks(held, budget);
  Placement on_grid = legalized(problem, outcome.placement);
  if (check(problem.design, problem.constraints, on_grid).legal())
    outcome.placement = std::move(on_grid);
  outcome.optimal = false;
  return outcome;
}

/// Keeps each gap closed or of some use, unless that holds a macro off its tracks.
Placement on_tracks(const Problem& problem, const Placement& macros) {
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

/// Puts the macros of the best `count` on their tracks and under straps. Those that this leaves
/// unpowered, or moves far, make way for others.
void settle_macros(const Problem& problem, const Budget& budget, std::size_t count,
                   std::vector<Arrangement>& best_first) {
  std::optional<PowerMoves> power;
  if (has_power_grid(problem.design)) power.emplace(problem);
  std::vector<std::pair<double, Arrangement>> settled;
  for (Arrangement& next : best_first) {
    if (!settled.empty() && next.violations > 0) break;
    if (settled.size() >= count && (settled[count - 1].first <= next.cost || budget.expired()))
      break;
    Macros& macros = next.layout.macros;
    macros = on_tracks(problem, {macros}).blocks;
    double cost = next.cost;
    if (power && next.violations == 0) {
      const Macros before = macros;
      macros = power->mended(before, [&] { return budget.expired(); });
      cost *= 1 + chip_policy.unpowered_price * static_cast<double>(power->faults(macros).size()) +
              chip_policy.movement_price * static_cast<double>(movement({before}, {macros})) /
                  problem.size() / std::sqrt(problem.frame.real_area());
    }
    settled.emplace_back(cost, std::move(next));
    std::ranges::stable_sort(settled, {}, [](const auto& one) {
      return std::pair(one.second.soft_violations, one.first);
    });
  }
  best_first.clear();
  for (auto& [cost, arrangement] : settled) best_first.push_back(std::move(arrangement));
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

/// Places the cells one by one.
Placement finished(const Estimator& estimator, Layout layout, Budget& budget) {
  Worker worker(budget, budget.next_seed());
  estimator.netlist().follow_macros(layout);
  budget.report({0, "placing cells"});
  layout = estimator.descend(std::move(layout), 0, {}, worker);
  return estimator.placement_of(std::move(layout));
}

Finalists alone(const Problem& problem, const Estimator& estimator, const Placement& macros,
                const Budget& budget) {
  Worker worker(budget, 1);
  const Verdict verdict = check(problem.design, problem.constraints, macros);
  return {{{estimator.place_cells_around(macros.blocks, worker),
            static_cast<int>(verdict.violations.size())}}};
}

/// With more rules: no orientation that the power grid misses, and no quarter turn that may not
/// work, unless a macro has no other way to stand. Nothing if that holds no macro.
std::optional<Constraints> without_doubtful_turns(const Problem& problem) {
  Constraints constraints =
      has_power_grid(problem.design) ? with_powered_orients(problem) : problem.constraints;
  const Limits limits = limits_of(problem.design, constraints);
  Rule upright{Orientations{OrientSet::upright()}};
  for (int macro = 0; macro < problem.size(); ++macro) {
    const Master* master = problem.design.master_of(macro);
    const OrientSet orients = limits.blocks[macro].orients;
    if (master == nullptr || orients.with_turn(true).empty() || orients.with_turn(false).empty())
      continue;
    const PlacedBlock standing{Rect::at({}, master->size), orients.with_turn(false)[0]};
    if (!problem.corner_range(macro, standing).is_inverted() &&
        doubt_about_turn(problem.design.chip->library, *master))
      upright.blocks.push_back(macro);
  }
  if (!upright.blocks.empty()) constraints.rules.push_back(std::move(upright));
  if (constraints.rules.size() == problem.constraints.rules.size()) return std::nullopt;
  return constraints;
}

class ChipPlacer {
 public:
  ChipPlacer(const Estimator& estimator, const BlockPlacer& place_blocks, bool always_delegate)
      : estimator_(estimator), place_blocks_(place_blocks), always_delegate_(always_delegate) {}

  Outcome outcome{.placer = "analytic"};

  /// Turns that may not work are the last resort.
  Finalists arranged(const Problem& problem, const Budget& budget) {
    if (const std::optional<Constraints> upright = without_doubtful_turns(problem)) {
      try {
        Finalists found = searched(problem.under(*upright), budget, chip_policy.upright_share);
        if (found.arrangements[0].violations == 0) return found;
      } catch (const Infeasible&) {
        // That is a proof about upright macros only.
        return searched(problem, budget, 1);
      }
    }
    return searched(problem, budget, 1);
  }

 private:
  Finalists delegated(const Problem& problem, const Budget& budget) {
    outcome = placed_as_blocks(problem, estimator_, budget, place_blocks_);
    return alone(problem, estimator_, outcome.placement, budget);
  }

  /// A block placer that must find a fit gets `clock_share` of the time that is left by then.
  Finalists searched(const Problem& problem, Budget budget, double clock_share) {
    outcome.placer = "analytic";
    const bool has_cells = !problem.design.cells.empty();
    if (std::ranges::all_of(problem.limits.blocks, &BlockLimits::is_pinned))
      return alone(problem, estimator_, centered_blocks(problem), budget);
    if (always_delegate_ ||
        (!estimator_.has_layers() && (!has_cells || !problem.limits.relative_constraints.empty())))
      return delegated(problem, budget.take(budget.is_timed() ? clock_share : 1));

    // The fallback gets its share of the clock only if the search gives up early.
    Budget whole = budget;
    std::vector<Placement> given;
    if (!has_cells)
      given.push_back(
          placed_as_blocks(problem, estimator_, budget.take(chip_policy.block_share), place_blocks_)
              .placement);
    Finalists found = estimator_.has_layers()
                          ? search_arrangements(problem, estimator_, budget, given)
                          : search_wirelength(problem, estimator_, budget);
    if (found.arrangements[0].violations == 0) return found;
    return delegated(problem,
                     whole.take(whole.is_timed() ? clock_share : chip_policy.fallback_share));
  }

  const Estimator& estimator_;
  const BlockPlacer& place_blocks_;
  bool always_delegate_;
};

/// A clock leaves no time for this.
void retry_for_power(const Problem& problem, Budget search, ChipPlacer& placer, Finalists& found) {
  if (!has_power_grid(problem.design) || search.is_timed() ||
      found.arrangements[0].violations > 0 ||
      std::ranges::all_of(problem.limits.blocks, &BlockLimits::is_pinned))
    return;
  const PowerMoves power(problem);
  std::ptrdiff_t faults = avoidable_faults(power, found.arrangements[0]);
  for (int retry = 0; retry < chip_policy.retries_for_power && faults > 0 && !search.expired();
       ++retry) {
    search.next_seed();
    Finalists other = placer.arranged(problem, Budget(search).take(chip_policy.retry_share));
    settle_macros(problem, search, problem.arrangement_count, other.arrangements);
    found.trial_count += other.trial_count;
    const std::ptrdiff_t left = avoidable_faults(power, other.arrangements[0]);
    if (other.arrangements[0].violations > 0 || left >= faults) continue;
    found.arrangements = std::move(other.arrangements);
    faults = left;
  }
}

}  // namespace

Outcome place_chip(const Problem& given, Budget budget, const BlockPlacer& place_blocks,
                   bool always_delegate) {
  Problem problem = given;
  std::optional<PoweredPlaces> powered_places;
  if (has_power_grid(problem.design)) problem.powered_places = &powered_places.emplace(given);
  budget.report({0, "clustering cells"});
  const Estimator estimator(problem);
  const double finishing_work = chip_policy.finishing_work * problem.arrangement_count *
                                static_cast<double>(problem.design.pins.size()) * budget.workers();
  ChipPlacer placer(estimator, place_blocks, always_delegate);
  const Budget search = budget.take(
      std::max(chip_policy.least_search_share, 1 - finishing_work / (budget.work() + 1e-9)));
  Finalists found = placer.arranged(problem, search);
  settle_macros(problem, budget, problem.arrangement_count, found.arrangements);
  retry_for_power(problem, search, placer, found);
  Outcome outcome = std::move(placer.outcome);
  outcome.evaluations += found.trial_count;

  const int count =
      std::min(problem.arrangement_count, static_cast<int>(found.arrangements.size()));
  std::vector<std::pair<double, Placement>> results;
  for (int index = 0; index < count && (index == 0 || found.arrangements[index].violations == 0);
       ++index) {
    Budget own = budget.take(1.0 / (count - index));
    Placement placement = finished(estimator, std::move(found.arrangements[index].layout), own);
    outcome.is_unfinished =
        outcome.is_unfinished || (own.expired() && !problem.design.cells.empty());
    const double cost = evaluate(problem, placement).total();
    results.emplace_back(cost, std::move(placement));
  }
  std::ranges::stable_sort(results, {}, &std::pair<double, Placement>::first);
  outcome.placement = std::move(results[0].second);
  for (auto& [cost, placement] : std::span(results).subspan(1))
    outcome.runners_up.push_back(std::move(placement));
  outcome.chip_cost = results[0].first;
  return outcome;
}

}  // namespace quoin
