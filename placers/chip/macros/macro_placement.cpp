#include "placers/chip/macros/macro_placement.hpp"

#include "constraints/checker.hpp"
#include "constraints/chip_warnings.hpp"
#include "floorplan/wirelength.hpp"
#include "placers/chip/macros/mixed_size.hpp"
#include "placers/chip/macros/wirelength_search.hpp"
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
  Lane lane(budget, budget.next_seed());
  const Design design =
      macros_among(problem.design, estimator.netlist(), mixed_size_start(problem, estimator, lane));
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

/// Puts the macros on their tracks, and places the cells one by one.
Placement finished(const Problem& problem, const Estimator& estimator, Layout layout,
                   Budget budget) {
  Lane lane(budget, budget.next_seed());
  layout.macros = on_tracks(problem, {layout.macros}).blocks;
  estimator.netlist().follow_macros(layout);
  budget.report({0, "placing cells"});
  layout = estimator.descended(std::move(layout), 0, {}, lane);
  return estimator.placement_of(std::move(layout));
}

Finalists alone(const Estimator& estimator, const Placement& macros, const Budget& budget) {
  Lane lane(budget, 1);
  return {{{estimator.placed_around(macros.blocks, lane)}}};
}

}  // namespace

Outcome place_chip(const Problem& problem, Budget budget, const BlockPlacer& place_blocks,
                   bool always_delegate) {
  budget.report({0, "clustering cells"});
  const Estimator estimator(problem);
  const double finishing_work = chip_policy.finishing_work * problem.arrangement_count *
                                static_cast<double>(problem.design.pins.size()) * budget.lanes();
  Budget search = budget.take(
      std::max(chip_policy.least_search_share, 1 - finishing_work / (budget.work() + 1e-9)));

  Outcome outcome{.placer = "analytic"};
  Finalists found;
  const auto delegate = [&](Budget part) {
    outcome = placed_as_blocks(problem, estimator, std::move(part), place_blocks);
    found = alone(estimator, outcome.placement, budget);
  };
  const bool has_cells = !problem.design.cells.empty();
  if (std::ranges::all_of(problem.limits.blocks, &BlockLimits::is_pinned)) {
    found = alone(estimator, centered_blocks(problem), budget);
  } else if (always_delegate || (!estimator.has_layers() &&
                                 (!has_cells || !problem.limits.relative_constraints.empty()))) {
    delegate(search);
  } else {
    // The fallback gets its share of the clock only if the search gives up early.
    const Budget whole = search;
    std::vector<Placement> given;
    if (!has_cells)
      given.push_back(
          placed_as_blocks(problem, estimator, search.take(chip_policy.block_share), place_blocks)
              .placement);
    found = estimator.has_layers() ? search_arrangements(problem, estimator, search, given)
                                   : search_wirelength(problem, estimator, search);
    if (found.arrangements[0].violations > 0)
      delegate(Budget(whole).take(whole.is_timed() ? 1 : chip_policy.fallback_share));
  }
  outcome.evaluations += found.trial_count;

  const int count =
      std::min(problem.arrangement_count, static_cast<int>(found.arrangements.size()));
  std::vector<std::pair<double, Placement>> results;
  for (int index = 0; index < count && (index == 0 || found.arrangements[index].violations == 0);
       ++index) {
    Placement placement = finished(problem, estimator, std::move(found.arrangements[index].layout),
                                   budget.take(1.0 / (count - index)));
    const double cost = count > 1 ? placement_cost(problem, placement) : 0;
    results.emplace_back(cost, std::move(placement));
  }
  std::ranges::stable_sort(results, {}, &std::pair<double, Placement>::first);
  outcome.placement = std::move(results[0].second);
  for (auto& [cost, placement] : std::span(results).subspan(1))
    outcome.runners_up.push_back(std::move(placement));
  if (std::isfinite(found.arrangements[0].cost)) outcome.chip_cost = found.arrangements[0].cost;
  return outcome;
}

}  // namespace quoin
