#include "placers/chip/global/block_start.hpp"

#include "placers/chip/global/global_placement.hpp"
#include "placers/common/parallel.hpp"
#include "placers/wirelength/flat_netlist.hpp"

namespace quoin {
namespace {

struct BlockStartParameters {
  /// Where the largest blocks end up is luck, so the best of some starts is taken.
  int starts_per_worker = Tuned("block_start.starts_per_worker", 3);
  /// Of the frame's side. It keeps equal blocks from moving as one, and makes the starts differ.
  double scatter = Tuned("block_start.scatter", 0.05);
  /// The same after untangling, which puts blocks with the same nets in one place.
  double jitter = Tuned("block_start.jitter", 0.002);
  /// Each start is off centre by up to this much, or a huge block would stay stuck in the middle.
  double offset = Tuned("block_start.offset", 0.25);
  float growth = Tuned("block_start.growth", 1.03);
  /// The most rounds of untangling, for each block. Each start takes a random share of them.
  double rounds_per_block = Tuned("block_start.rounds_per_block", 0.2);
  int most_rounds = Tuned("block_start.most_rounds", 2000);
  /// The most that it takes of the time that is left, as a start is no use until it has spread.
  double untangling_share = Tuned("block_start.untangling_share", 0.3);
  /// States are compared by their wirelength, times e to the power of this times their overflow.
  double overflow_exponent = Tuned("block_start.overflow_exponent", 8);
  int judging_interval = Tuned("block_start.judging_interval", 10);
};
const BlockStartParameters block_start;

/// Stretches the points about their mean until the axes are uncorrelated and as wide as `spread`.
void whiten(std::vector<RealPoint>& points, RealPoint spread) {
  const auto count = static_cast<double>(points.size());
  RealPoint mean;
  for (const RealPoint& point : points) mean = mean + RealPoint{point.x / count, point.y / count};
  double xx = 1e-9;
  double xy = 0;
  double yy = 1e-9;
  for (const RealPoint& point : points) {
    const RealPoint way = point - mean;
    xx += way.x * way.x / count;
    xy += way.x * way.y / count;
    yy += way.y * way.y / count;
  }
  const RealPoint scale{spread.x / std::sqrt(xx),
                        spread.y / std::sqrt(std::max(1e-9, yy - xy * xy / xx))};
  for (RealPoint& point : points) {
    const RealPoint way = point - mean;
    point = mean + RealPoint{scale.x * way.x, scale.y * (way.y - xy / xx * way.x)};
  }
}

/// Moves each block to the middle of its nets again and again, without letting all of them
/// collapse. This power iteration undoes folds that spreading would only freeze.
void untangle(const Problem& problem, const FlatNetlist& netlist, int rounds, const Budget& budget,
              std::vector<PlacedBlock>& blocks) {
  std::vector<RealPoint> at;
  at.reserve(blocks.size());
  for (const PlacedBlock& block : blocks) at.push_back(block.box.center());
  const RealPoint side = to_real(problem.frame.high() - problem.frame.low());
  for (int round = 0; round < rounds && !budget.expired(); ++round) {
    std::vector<RealPoint> sums(at.size());
    std::vector<double> weights(at.size());
    for (const FlatNetlist::Net& net : netlist.nets()) {
      RealPoint sum = net.fixed.empty() ? RealPoint{} : net.fixed.low + net.fixed.high;
      for (const FlatNetlist::Pin& pin : netlist.pins_of(net)) sum = sum + at[pin.node];
      const double count =
          (net.fixed.empty() ? 0.0 : 2.0) + static_cast<double>(netlist.pins_of(net).size());
      const double weight = net.weight / count;
      for (const FlatNetlist::Pin& pin : netlist.pins_of(net)) {
        sums[pin.node] = sums[pin.node] + RealPoint{sum.x * weight / count, sum.y * weight / count};
        weights[pin.node] += weight;
      }
    }
    for (std::size_t block = 0; block < at.size(); ++block) {
      at[block] = weights[block] > 0
                      ? RealPoint{sums[block].x / weights[block], sums[block].y / weights[block]}
                      : problem.frame.center();
    }
    whiten(at, {block_start.scatter * side.x, block_start.scatter * side.y});
  }
  for (int block = 0; block < problem.size(); ++block) {
    Rect& box = blocks[block].box;
    const RealPoint way = at[block] - box.center();
    if (!problem.limits.blocks[block].is_pinned())
      box = box.moved({std::llround(way.x), std::llround(way.y)});
  }
}

void move_off_center(const Problem& problem, std::vector<PlacedBlock>& blocks, Random& random) {
  const RealPoint side = to_real(problem.frame.high() - problem.frame.low());
  const Point way{std::llround(block_start.offset * side.x * random.signed_unit()),
                  std::llround(block_start.offset * side.y * random.signed_unit())};
  for (int block = 0; block < problem.size(); ++block) {
    if (!problem.limits.blocks[block].is_pinned()) blocks[block].box = blocks[block].box.moved(way);
  }
}

struct BlockSpread {
  std::vector<PlacedBlock> blocks;
  double cost = Bounds::infinity;
};

/// The best state on the way, which need not be the last: where large blocks cannot part, a force
/// that keeps growing only scrambles the small ones.
BlockSpread best_spread(const Problem& problem, const MultilevelNetlist& netlist, Layout layout,
                        Worker& worker) {
  BlockSpread best{layout.macros};
  if (worker.budget.expired()) return best;
  NesterovPlacer nesterov(problem, netlist, std::move(layout),
                          {.macros_move = true, .growth = block_start.growth}, worker.random);
  for (bool goes_on = true; goes_on;) {
    goes_on = nesterov.step() && !worker.budget.expired();
    if (goes_on && nesterov.iteration() % block_start.judging_interval != 0) continue;
    Layout now = nesterov.layout();
    const double cost = (1 + netlist[0].hpwl(now.at)) *
                        std::exp(block_start.overflow_exponent * nesterov.overflow());
    if (cost < best.cost) best = {std::move(now.macros), cost};
  }
  return best;
}

}  // namespace

Placement analytical_start(const Problem& problem, Budget budget) {
  const MultilevelNetlist netlist(problem);
  const auto wires = FlatNetlist::of_blocks(problem.design);
  const double most_rounds =
      std::min<double>(block_start.rounds_per_block * problem.size(), block_start.most_rounds);
  const Layout heap = netlist.start(0, centered_blocks(problem).blocks);
  std::vector<BlockSpread> spreads(block_start.starts_per_worker * budget.workers());
  const std::uint64_t seed = budget.next_seed();
  for_each_in_parallel(static_cast<int>(spreads.size()), [&](int index) {
    Worker worker(budget, seed + index);
    Layout start = heap;
    scatter_macros(problem, netlist, block_start.scatter, start, worker.random);
    const int rounds = static_cast<int>(most_rounds * worker.random.unit());
    untangle(problem, wires, rounds, Budget(budget).take(block_start.untangling_share),
             start.macros);
    move_off_center(problem, start.macros, worker.random);
    scatter_macros(problem, netlist, block_start.jitter, start, worker.random);
    spreads[index] = best_spread(problem, netlist, std::move(start), worker);
  });
  return {std::ranges::min_element(spreads, {}, &BlockSpread::cost)->blocks};
}

}  // namespace quoin
