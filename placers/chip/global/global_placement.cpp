#include "placers/chip/global/global_placement.hpp"

#include "placers/common/shapes.hpp"

namespace quoin {
namespace {

RealPoint random_step(const Rect& frame, double share, Random& random) {
  const RealPoint side = to_real(frame.high() - frame.low());
  return {share * side.x * random.signed_unit(), share * side.y * random.signed_unit()};
}

}  // namespace

Layout spread(const Problem& problem, const MultilevelNetlist& netlist, Layout layout,
              const SpreadOptions& options, Worker& worker, const IterationHook& hook) {
  if (worker.budget.expired()) return layout;
  NesterovPlacer nesterov(problem, netlist, std::move(layout), options, worker.random);
  while (!worker.budget.expired() && nesterov.step()) {
    if (hook) hook(nesterov);
  }
  worker.work += nesterov.work();
  return nesterov.layout();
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

}  // namespace quoin
