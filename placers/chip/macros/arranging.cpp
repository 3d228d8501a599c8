#include "placers/chip/macros/arranging.hpp"

#include "constraints/check/checker.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/technology/quarter_turns.hpp"
#include "placers/chip/macros/mixed_size.hpp"
#include "placers/chip/macros/wirelength_search.hpp"
#include "placers/chip/power/power_moves.hpp"
#include "placers/chip/power/powered_places.hpp"
#include "placers/legalize/legalize.hpp"

namespace quoin {
namespace {

struct ArrangingPolicy {
  /// For the block placers on a chip with no cells, whose result is one more start.
  double block_share = Tuned("arranging.block_share", 0.3);
  double fallback_share = Tuned("arranging.fallback_share", 0.3);
  /// Of the clock, for a block placer that tries without doubtful turns first.
  double upright_share = Tuned("arranging.upright_share", 0.6);
};
const ArrangingPolicy arranging;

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

Outcome place_as_blocks(const Problem& problem, const Estimator& estimator, Budget budget,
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

Finalists sole_finalist(const Problem& problem, const Estimator& estimator, const Placement& macros,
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
  const PlacementBounds limits = limits_of(problem.design, constraints);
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

}  // namespace

Finalists MacroArranger::arrange(const Problem& problem, const Budget& budget) {
  if (const std::optional<Constraints> upright = without_doubtful_turns(problem)) {
    try {
      Finalists found = search(problem.under(*upright), budget, arranging.upright_share);
      if (found.arrangements[0].violations == 0) return found;
    } catch (const Infeasible&) {
      // That is a proof about upright macros only.
      return search(problem, budget, 1);
    }
  }
  return search(problem, budget, 1);
}

Finalists MacroArranger::delegate(const Problem& problem, const Budget& budget) {
  outcome = place_as_blocks(problem, estimator_, budget, place_blocks_);
  return sole_finalist(problem, estimator_, outcome.placement, budget);
}

Finalists MacroArranger::search(const Problem& problem, Budget budget, double clock_share) {
  outcome.placer = "analytic";
  const bool has_cells = !problem.design.cells.empty();
  if (std::ranges::all_of(problem.limits.blocks, &BlockBounds::is_pinned))
    return sole_finalist(problem, estimator_, centered_blocks(problem), budget);
  if (always_delegate_ ||
      (!estimator_.has_layers() && (!has_cells || !problem.limits.relative_constraints.empty())))
    return delegate(problem, budget.take(budget.is_timed() ? clock_share : 1));

  // The fallback gets its share of the clock only if the search gives up early.
  Budget whole = budget;
  std::vector<Placement> given;
  if (!has_cells)
    given.push_back(
        place_as_blocks(problem, estimator_, budget.take(arranging.block_share), place_blocks_)
            .placement);
  Finalists found = estimator_.has_layers()
                        ? search_arrangements(problem, estimator_, budget, given)
                        : search_wirelength(problem, estimator_, budget);
  if (found.arrangements[0].violations == 0) return found;
  return delegate(problem, whole.take(whole.is_timed() ? clock_share : arranging.fallback_share));
}

}  // namespace quoin
