#include "placers/chip/global/global_placement.hpp"

#include "placers/common/parallel.hpp"
#include "placers/common/shapes.hpp"

namespace quoin {
namespace {

struct BlockStartParameters {
  /// Where the largest blocks end up is luck, so the best of some starts is taken.
  int starts_per_lane = 5;
  /// Of the frame's side. It keeps equal blocks from moving as one, and makes the starts differ.
  double scatter = 0.05;
  float growth = 1.04F;
};
constexpr BlockStartParameters block_start;

RealPoint random_step(const Rect& frame, double share, Random& random) {
  const RealPoint side = to_real(frame.high() - frame.low());
  return {share * side.x * random.signed_unit(), share * side.y * random.signed_unit()};
}

}  // namespace

Layout spread(const Problem& problem, const MultilevelNetlist& netlist, Layout layout,
              const SpreadOptions& options, Lane& lane, const IterationHook& hook) {
  if (lane.budget.expired()) return layout;
  Spreader spreader(problem, netlist, std::move(layout), options, lane.random);
  while (!lane.budget.expired() && spreader.step()) {
    if (hook) hook(spreader);
  }
  lane.work += spreader.work();
  return spreader.layout();
}

void scatter_clusters(const Problem& problem, const MultilevelNetlist& netlist, double share,
                      Layout& layout, Random& random) {
  for (Vector2& at : std::span(layout.at).subspan(netlist[layout.level].first_cluster))
    at = at + to_vector2(random_step(problem.frame, share, random));
}

void scatter_macros(const Problem& problem, const MultilevelNetlist& netlist, double share,
                    Layout& layout, Random& random) {
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (problem.limits.blocks[macro].is_pinned()) continue;
    const RealPoint step = random_step(problem.frame, share, random);
    Rect& box = layout.macros[macro].box;
    box = box.moved({std::llround(step.x), std::llround(step.y)});
  }
  netlist.follow_macros(layout);
}

Placement centered_blocks(const Problem& problem) {
  const Shapes shapes(problem);
  Placement placement;
  for (int block = 0; block < problem.size(); ++block) {
    PlacedBlock placed = shapes.placed(block, shapes.first_pose(block), {});
    for (int other = 1;
         other < shapes.orients(block).size() && problem.corner_range(block, placed).is_inverted();
         ++other) {
      placed = shapes.placed(block,
                             shapes.pose(block, shapes.orients(block)[other], placed.shape()), {});
    }
    const Rect range = problem.corner_range(block, placed);
    placement.blocks.push_back(
        {Rect::at({(range.left + range.right) / 2, (range.bottom + range.top) / 2},
                  placed.box.size()),
         placed.orient});
  }
  return placement;
}

Placement analytical_start(const Problem& problem, Budget budget) {
  const MultilevelNetlist netlist(problem);
  std::vector<Layout> starts(block_start.starts_per_lane * budget.lanes(),
                             netlist.start(0, centered_blocks(problem).blocks));
  const std::uint64_t seed = budget.next_seed();
  for_each_in_parallel(static_cast<int>(starts.size()), [&](int index) {
    Lane lane(budget, seed + index);
    Layout& start = starts[index];
    scatter_macros(problem, netlist, block_start.scatter, start, lane.random);
    start =
        spread(problem, netlist, start, {.macros_move = true, .growth = block_start.growth}, lane);
    if (index > 0 && budget.expired()) start.at.clear();  // unfinished, and so unfairly short
  });
  std::erase_if(starts, [](const Layout& start) { return start.at.empty(); });
  const auto length = [&](const Layout& start) { return netlist[0].hpwl(start.at); };
  return {std::ranges::min_element(starts, {}, length)->macros};
}

}  // namespace quoin
