#include "placers/chip/macros/macro_placement.hpp"

#include <map>
#include <numeric>

#include "constraints/checker.hpp"
#include "floorplan/routability.hpp"
#include "floorplan/tracks.hpp"
#include "placers/chip/global/global_placement.hpp"
#include "placers/chip/macros/arrays.hpp"
#include "placers/chip/macros/identical_macros.hpp"
#include "placers/common/parallel.hpp"
#include "placers/legalize/legalize.hpp"
#include "placers/legalize/refine.hpp"
#include "placers/legalize/track_alignment.hpp"
namespace quoin {
namespace {

int cluster_count(const Problem& problem) {
  return std::max(10'000, 20 * problem.size());
}

bool is_legal(const Problem& problem, const Placement& macros) {
  return check(problem.design, problem.constraints, macros).legal();
}

/// The problem with room around each macro to move onto the tracks. Closed channels leave none.
Problem with_room_to_snap(Problem problem) {
  std::map<MasterId, Coord> room_by_master;
  for (int block = 0; block < problem.size(); ++block) {
    BlockLimits& limits = problem.limits.blocks[block];
    if (limits.is_pinned() || problem.constraints.min_channel > 0) continue;
    const auto [entry, is_new] = room_by_master.try_emplace(problem.design.blocks[block].master);
    Coord& room = entry->second;
    for (int choice = 0; is_new && choice < limits.orients.size(); ++choice) {
      for (const Axis axis : both_axes)
        room = std::max(
            room, track_lattice(problem.design, block, limits.orients[choice], axis).period() / 2);
    }
    limits.halo = limits.halo + room;
  }
  return problem;
}

Placement snapped(const Problem& problem, const Placement& macros) {
  return aligned_to_tracks(problem, legalized(problem, macros));
}

struct Attempt {
  NodeNetlist netlist;
  Placement macros;
  bool legal = false;
  double score = 0;
  double work = 0;
};

/// The macros' own problem, with everything else where `netlist` has it.
struct MacroProblem {
  MacroProblem(const Problem& whole, const NodeNetlist& netlist)
      : design(blocks_among(whole.design, netlist)),
        problem(design, whole.constraints, whole.objective, whole) {
    problem.limits = whole.limits;
  }
  Design design;
  Problem problem;
};

Attempt make_attempt(const Problem& problem, const Problem& roomy, NodeNetlist netlist,
                     Budget budget) {
  Random random(budget.next_seed());
  double work = 1e-6 * static_cast<double>(netlist.wires.pins().size());
  const auto settle = [&](const Placement& macros, bool macros_move, Start start) {
    netlist.set_blocks(roomy, macros, macros_move);
    for (int block = 0; start == Start::unplaced && block < problem.size(); ++block) {
      if (problem.limits.blocks[block].orients.size() > 1) netlist.orients[block].reset();
    }
    work += spread(roomy, netlist, start, budget, random);
    return netlist.blocks_at_nodes(macros);
  };
  const auto reassign = [&](Placement& macros) {
    const MacroProblem held(roomy, netlist);
    reassign_places(held.problem, macros);
    work += 2e-7 * problem.size() * static_cast<double>(held.design.pins.size());
  };

  netlist.coarsen(cluster_count(problem), random);
  Placement macros = settle(centered_blocks(roomy), true, Start::unplaced);
  // Now that each macro has a side to face, its pins can pull from where they are.
  if (!budget.expired()) {
    reassign(macros);
    macros = settle(macros, true, Start::spread);
  }
  // Arrays waste some room, so a design that is too tight for them goes without.
  const Placement lined_up = legalized(roomy, in_arrays(roomy, macros, random));
  macros = is_legal(problem, snapped(problem, lined_up)) ? lined_up : legalized(roomy, macros);
  for (int round = 0; round < 2 && !budget.expired(); ++round) {
    if (round > 0) reassign(macros);
    settle(macros, false, Start::spread);
  }
  macros = snapped(problem, macros);
  netlist.set_blocks(problem, macros, false);

  const std::vector<double> pockets =
      dead_pockets(problem.frame, occupied_boxes(problem.design, problem.constraints, macros));
  const double dead_share =
      std::accumulate(pockets.begin(), pockets.end(), 0.0) / problem.frame.real_area();
  const double score = netlist.hpwl() * (1 + dead_share);
  return {std::move(netlist), macros, is_legal(problem, macros), score, work};
}

/// Places the cells one by one, starting from their clusters in `coarse`.
Placement with_cells(const Problem& problem, Placement macros, NodeNetlist flat,
                     const NodeNetlist& coarse, Budget budget) {
  Random random(budget.next_seed());
  for (const CellId cell : flat.node_of_cell.ids()) {
    if (flat.node_of_cell[cell] < 0) continue;
    const NodeNetlist::Node& cluster = coarse.nodes[coarse.node_of_cell[cell]];
    NodeNetlist::Node& node = flat.nodes[flat.node_of_cell[cell]];
    const RealPoint room = cluster.size - node.size;
    node.center = cluster.center +
                  RealPoint{room.x / 2 * random.signed_unit(), room.y / 2 * random.signed_unit()};
  }
  flat.set_blocks(problem, macros, false);
  if (flat.nodes.size() > coarse.nodes.size()) spread(problem, flat, Start::spread, budget, random);

  macros.cells.assign(flat.node_of_cell.size(), PlacedBlock::nowhere());
  for (const CellId cell : macros.cells.ids()) {
    const auto& [name, size, fixed, master, module] = problem.design.cells[cell];
    if (fixed) {
      if (problem.given != nullptr && !problem.given->cells.empty())
        macros.cells[cell] = problem.given->cells[cell];
      continue;
    }
    const RealPoint corner =
        flat.nodes[flat.node_of_cell[cell]].center - Rect::at({}, size).center();
    macros.cells[cell] = {Rect::at({std::llround(corner.x), std::llround(corner.y)}, size)};
  }
  return macros;
}

NodeNetlist flat_cloud(const Problem& problem) {
  return {problem, problem.given != nullptr ? *problem.given : Placement{}};
}

/// Runs starts side by side for as long as another round of them fits in the budget.
Attempt best_attempt(const Problem& problem, const NodeNetlist& flat, Budget budget,
                     bool just_one_round, std::int64_t& starts) {
  const Problem roomy = with_room_to_snap(problem);
  std::optional<Attempt> best;
  const double all_work = budget.work();
  for (double last_round = 0, spent = 0;
       !best || (!just_one_round && spent + 1.1 * last_round < all_work && !budget.expired());) {
    std::vector<Budget> lanes(budget.lanes(), budget);
    for (Budget& lane : lanes) lane = budget.lane();
    std::vector<std::optional<Attempt>> attempts(lanes.size());
    if (!best) budget.report({0, "placing macros"});
    for_each_in_parallel(budget.lanes(), [&](int lane) {
      attempts[lane] = make_attempt(problem, roomy, flat, lanes[lane]);
    });
    double nominal = 0;
    for (std::optional<Attempt>& attempt : attempts) {
      nominal += attempt->work + 0.01;
      if (!best ||
          std::pair(!attempt->legal, attempt->score) < std::pair(!best->legal, best->score))
        best = std::move(attempt);
    }
    last_round = budget.is_timed() ? all_work - budget.work() - spent : nominal;
    spent += last_round;
    starts += budget.lanes();
    budget.report({.fraction = spent / (all_work + 1e-9),
                   .stage = "placing macros",
                   .working_hpwl = best->netlist.hpwl()});
    if (!best->legal && spent > all_work / 3) break;
  }
  return *best;
}

}  // namespace

Outcome place_chip(const Problem& problem, Budget budget, const BlockPlacer& place_blocks,
                   bool always_delegate) {
  const NodeNetlist flat = flat_cloud(problem);
  const bool all_pinned = std::ranges::all_of(problem.limits.blocks, &BlockLimits::is_pinned);
  const double estimate_work =
      5e-6 * static_cast<double>(flat.wires.pins().size()) * budget.lanes();
  Budget search = budget.take(std::max(0.8, 1 - estimate_work / (budget.work() + 1e-9)));
  Outcome outcome{.placer = "analytic"};
  Attempt best = best_attempt(problem, flat, Budget(search).take(always_delegate ? 0.5 : 1),
                              always_delegate || all_pinned, outcome.evaluations);

  if (always_delegate || !best.legal) {
    const MacroProblem held(problem, best.netlist);
    outcome = place_blocks(held.problem, search);
    best.macros = snapped(problem, outcome.placement);
    if (!is_legal(problem, best.macros)) best.macros = outcome.placement;
    outcome.optimal = false;
    best.netlist.set_blocks(problem, best.macros, false);
    Random random(budget.next_seed());
    spread(problem, best.netlist, Start::spread, budget, random);
  }
  budget.report({0, "estimating wires"});
  outcome.placement = with_cells(problem, best.macros, flat, best.netlist, budget);
  return outcome;
}

Placement with_estimated_cells(const Problem& problem, Placement macros) {
  const Budget budget = Budget::of_work(1, 1, 1);
  Random random(1);
  const NodeNetlist flat = flat_cloud(problem);
  NodeNetlist coarse = flat;
  coarse.coarsen(cluster_count(problem), random);
  coarse.set_blocks(problem, macros, false);
  for (const Start start : {Start::unplaced, Start::spread})
    spread(problem, coarse, start, budget, random);
  return with_cells(problem, std::move(macros), flat, coarse, budget);
}

}  // namespace quoin
