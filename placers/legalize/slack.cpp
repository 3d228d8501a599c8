// Slack-based shaping of soft blocks, after Adya and Markov's fixed-outline floorplanner.
#include "placers/common/shapes.hpp"
#include "placers/legalize/constraint_graph.hpp"
#include "placers/legalize/refine.hpp"

namespace quoin {
namespace {

/// How far up the axis each block can go without passing `end`.
std::vector<Coord> headroom(const Problem& problem, const Placement& placement,
                            const ConstraintGraph& graph, Axis axis, Coord end) {
  std::vector<Coord> ceilings(problem.size());
  for (int block = 0; block < problem.size(); ++block)
    ceilings[block] = end - problem.footprint(block, placement).high()[axis];
  return graph.highest_shifts(ceilings);
}

/// Packs the blocks down the axis, and returns the slack that each then has.
std::vector<Coord> compact(const Problem& problem, Axis axis, Placement& placement) {
  const std::vector<Coord> shifts =
      ConstraintGraph(problem, placement, axis, unbounded).lowest_shifts();
  for (int block = 0; PlacedBlock & placed : placement.blocks)
    placed.box = placed.box.moved(axis, shifts[block++]);
  return headroom(problem, placement, ConstraintGraph(problem, placement, axis, unbounded), axis,
                  placement.extent().high()[axis]);
}

/// Lengthens along `axis` the soft blocks that have little slack across it.
void spread(const Problem& problem, const Shapes& shapes, Axis axis, Placement& placement) {
  const std::vector<Coord> cross_slack = compact(problem, across(axis), placement);
  const Coord critical = std::ranges::max(cross_slack) / 16;
  const ConstraintGraph graph(problem, placement, axis, unbounded);
  const Coord end = std::min(placement.extent().high()[axis], problem.frame.high()[axis]);
  const std::vector<Coord> highest = headroom(problem, placement, graph, axis, end);

  std::vector<Coord> shift = graph.least_shift;
  std::vector<std::optional<Coord>> growth(problem.size());
  const auto settle = [&](int block) {
    if (growth[block]) return;
    PlacedBlock& placed = placement.blocks[block];
    const Pose pose = shapes.pose_of(block, placed);
    // A third, so that the blocks after it get their turn.
    const Coord share =
        cross_slack[block] <= critical ? (highest[block] - shift[block] + 2) / 3 : 0;
    const Pose wanted = shapes.with_side(block, pose, axis, pose.footprint[axis] + share);
    const Coord gain = wanted.footprint[axis] - pose.footprint[axis];
    const bool helps =
        gain > 0 && gain <= share && wanted.footprint[across(axis)] <= pose.footprint[across(axis)];
    growth[block] = helps ? gain : 0;
    placed = shapes.placed(block, helps ? wanted : pose,
                           problem.footprint(block, placement).moved(axis, shift[block]).low());
  };
  for (const auto& [before, after, room] : graph.separations) {
    settle(before);
    shift[after] = std::max(shift[after], shift[before] + *growth[before] - room);
  }
  for (int block = 0; block < problem.size(); ++block) settle(block);
  compact(problem, across(axis), placement);
}

}  // namespace

Placement shaped_by_slack(const Problem& problem, Placement placement, const Budget& budget) {
  if (!problem.design.has_soft_blocks()) return placement;
  const Shapes shapes(problem);
  const auto cost = [&](const Placement& of) {
    return std::pair(protrusion(of.extent(), hull(problem.frame, {})),
                     problem.area_cost(of.extent().size()));
  };
  Placement best = placement;
  const int most_rounds = std::clamp(20'000 / problem.size(), 4, 200);
  for (int round = 0, idle = 0; idle < 10 && round < most_rounds && !budget.expired();
       ++round, ++idle) {
    spread(problem, shapes, both_axes[round % 2], placement);
    if (cost(placement) < cost(best)) {
      best = placement;
      idle = 0;
    }
  }
  return best;
}

}  // namespace quoin
