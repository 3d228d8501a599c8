#include "placers/chip/macros/mixed_size.hpp"

#include <utility>

#include "placers/chip/macros/macro_wires.hpp"

namespace quoin {
namespace {

struct MixedSizeParameters {
  double clusters_per_macro = 5.0;
  /// Of the core's side: the most by which the macros start apart. Each start draws its own.
  double widest_scatter = 0.4;
  double cluster_scatter = 0.02;
  /// Macros are mirrored every so many iterations, once they are this far from one heap.
  double mirror_overflow = 0.5;
  int mirror_interval = 20;
  /// With timing, this share of the runs weigh nets by their slack, once the cells have parted so
  /// far.
  double weighted_share = 0.7;
  double weighing_overflow = 0.6;
  float growth = 1.05F;
};
constexpr MixedSizeParameters mixing;

}  // namespace

Layout settled_together(const Problem& problem, const Estimator& estimator, Layout layout,
                        SpreadOptions options, Lane& lane) {
  options.macros_move = true;
  bool wants_weights = problem.timer != nullptr && lane.random.chance(mixing.weighted_share);
  const auto adjust = [&](Spreader& spreader) {
    if (spreader.overflow() < mixing.weighing_overflow && std::exchange(wants_weights, false))
      estimator.weigh_by_slack(spreader, lane);
    if (spreader.iteration() % mixing.mirror_interval != 0 ||
        spreader.overflow() > mixing.mirror_overflow)
      return;
    Layout now = spreader.layout();
    const MacroWires wires(problem, estimator.netlist(), now);
    for (int macro = 0; macro < problem.size(); ++macro)
      now.macros[macro] = wires.best_mirrored(macro, now.macros[macro]);
    spreader.orient_macros(now);
    lane.work += wires.work() / 4;
  };
  return estimator.settled(problem, std::move(layout), options, lane, adjust);
}

Layout spread_together(const Problem& problem, const Estimator& estimator, Layout layout,
                       Lane& lane) {
  return settled_together(problem, estimator, std::move(layout),
                          {.centers_pins = true, .growth = mixing.growth}, lane);
}

Layout mixed_size_start(const Problem& problem, const Estimator& estimator, Lane& lane) {
  const MultilevelNetlist& netlist = estimator.netlist();
  Layout layout = netlist.start(netlist.level_near(1 + mixing.clusters_per_macro * problem.size()),
                                centered_blocks(problem).blocks);
  scatter_clusters(problem, netlist, mixing.cluster_scatter, layout, lane.random);
  scatter_macros(problem, netlist, mixing.widest_scatter * lane.random.unit(), layout, lane.random);
  return spread_together(problem, estimator, std::move(layout), lane);
}

}  // namespace quoin
