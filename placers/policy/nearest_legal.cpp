#include "placers/policy/nearest_legal.hpp"

#include "constraints/checker.hpp"
#include "placers/blocks/overlap/overlap_annealing.hpp"
#include "placers/chip/power/power_moves.hpp"
#include "placers/chip/power/powered_places.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/legalize/legalize.hpp"
#include "placers/policy/auto.hpp"
#include "placers/policy/relative.hpp"

namespace quoin {
namespace {

/// Gives every block a position, an orientation that it may have, and its right size.
Placement well_formed(const Problem& problem, Placement placement) {
  for (int index = 0; index < problem.size(); ++index) {
    const Block& block = problem.design.blocks[index];
    const BlockLimits& limits = problem.limits.blocks[index];
    PlacedBlock& placed = placement.blocks[index];
    Size shape = block.size;
    if (block.soft && placed.placed)
      shape = block.soft->admits(placed.shape()) ? placed.shape()
                                                 : block.soft->with_width(placed.shape().width);
    const OrientSet alike = limits.orients.with_turn(is_turned(placed.orient));
    const Orient orient = limits.orients.contains(placed.orient) ? placed.orient
                          : alike.empty()                        ? limits.orients[0]
                                                                 : alike[0];
    placed = {Rect::at(placed.box.low(), oriented(limits.shape.value_or(shape), orient)), orient};
  }
  return placement;
}

/// The design with one net from each block to where it is, so that wirelength is movement.
Design tethered(const Design& design, const Placement& placement) {
  Design result{.units = design.units, .blocks = design.blocks, .chip = design.chip};
  for (int block = 0; block < design.block_count(); ++block) {
    result.terminals.push_back({"", placement.blocks[block].box.center()});
    result.add_net("", std::array{Pin{Owner::block, block}, Pin{Owner::terminal, block}});
  }
  return result;
}

Outcome nearest_within_rules(const Problem& problem, const Placement& placement) {
  Placement start = placement;
  start.terminals.clear();
  if (check(problem.design, problem.constraints, start).legal()) return {placement, "legalize"};
  start = well_formed(problem, std::move(start));
  const Design design = tethered(problem.design, start);
  const Problem nearest(design, problem.constraints, Objective::wirelength);
  Incumbent best(nearest);
  best.repair_and_offer({legalized(nearest, start)});

  // Where sliding is not enough, blocks have to turn or change places.
  Budget budget = Budget::of_work(1 + 0.02 * problem.size(), 2, 1);
  if (!best.is_legal() && nearest.has_outline())
    best.repair_and_offer(anneal_with_overlaps(nearest, budget.take(0.5), start, 0.5));
  if (!best.is_legal())
    best.repair_and_offer(
        nearest.limits.relative_constraints.empty()
            ? place_auto(nearest, budget)
            : place_with_relative_constraints(nearest, budget, best.best(), /*keeps_start=*/true));
  return {{.blocks = best.best().placement.blocks,
           .cells = placement.cells,
           .terminals = placement.terminals},
          "legalize"};
}

}  // namespace

Outcome nearest_legal(const Problem& problem, const Placement& placement) {
  Outcome outcome = nearest_within_rules(problem, placement);
  if (!has_power_grid(problem.design) || !outcome.placement.is_complete()) return outcome;
  const PowerMoves moves(problem);
  const std::vector<PowerFault> faults = moves.faults(outcome.placement.blocks);
  if (faults.empty()) return outcome;
  // No slide helps a macro that stands in a way that the grid never reaches.
  const std::vector<OrientSet> orients = powered_orients(problem);
  Constraints turning = problem.constraints;
  for (const PowerFault& fault : faults) {
    if (fault.macro != power::no_macro && !orients[fault.macro].empty())
      turning.rules.push_back({Orientations{orients[fault.macro]}, {fault.macro}});
  }
  Outcome turned = nearest_within_rules(problem.under(turning), outcome.placement);
  if (check(problem.design, problem.constraints, {turned.placement.blocks}).legal())
    outcome = std::move(turned);
  outcome.placement.blocks = moves.mended(std::move(outcome.placement.blocks));
  return outcome;
}

}  // namespace quoin
