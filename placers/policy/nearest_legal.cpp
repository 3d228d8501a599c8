#include "placers/policy/nearest_legal.hpp"

#include "constraints/check/checker.hpp"
#include "placers/blocks/overlap/overlap_annealing.hpp"
#include "placers/chip/macros/macro_legalizer.hpp"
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
    const BlockBounds& limits = problem.limits.blocks[index];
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

bool is_legal(const Problem& problem, const std::vector<PlacedBlock>& macros) {
  return check(problem.design, problem.constraints, {macros}).legal();
}

/// No slide helps a macro that stands in a way that the grid never reaches.
Placement turned_for_power(const Problem& problem, const PowerMoves& moves,
                           const Placement& placement, std::span<const PowerFault> faults) {
  Constraints turning = problem.constraints;
  for (const PowerFault& fault : faults) {
    if (fault.macro != power::no_macro && !moves.powered_orients_of(fault.macro).empty())
      turning.rules.push_back({Orientations{moves.powered_orients_of(fault.macro)}, {fault.macro}});
  }
  const Placement turned = nearest_within_rules(problem.under(turning), placement).placement;
  return is_legal(problem, turned.blocks) ? turned : placement;
}

/// With the macros that lack power in the nearest free places that have some, if there are any.
std::vector<PlacedBlock> relocated(Problem problem, const std::vector<PlacedBlock>& macros,
                                   std::span<const PowerFault> faults) {
  const PoweredPlaces places(problem);
  problem.powered_places = &places;
  std::vector<PlacedBlock> others = macros;
  Unit goals;
  for (const PowerFault& fault : faults) {
    if (fault.macro == power::no_macro || places.is_powered(fault.macro, macros[fault.macro]))
      continue;
    goals.push_back({fault.macro, macros[fault.macro]});
    others[fault.macro].placed = false;
  }
  const PinChannels channels(problem);
  MacroLegalizer legalizer(problem, channels, others, {.attraction = 0, .channel_factor = 0});
  return legalizer.insert_each(goals) && is_legal(problem, legalizer.macros()) ? legalizer.macros()
                                                                               : macros;
}

Placement nearest_powered(const Problem& problem, Placement placement) {
  const PowerMoves moves(problem);
  std::vector<PowerFault> faults = moves.faults(placement.blocks);
  if (faults.empty()) return placement;
  placement = turned_for_power(problem, moves, placement, faults);
  placement.blocks = moves.mended(std::move(placement.blocks));
  faults = moves.faults(placement.blocks);
  if (faults.empty()) return placement;
  std::vector<PlacedBlock> further = moves.mended(relocated(problem, placement.blocks, faults));
  if (moves.faults(further).size() < faults.size()) placement.blocks = std::move(further);
  return placement;
}

}  // namespace

Outcome nearest_legal(const Problem& problem, const Placement& placement) {
  Outcome outcome = nearest_within_rules(problem, placement);
  if (!has_power_grid(problem.design) || !outcome.placement.is_complete()) return outcome;
  outcome.placement = nearest_powered(problem, std::move(outcome.placement));
  return outcome;
}

}  // namespace quoin
