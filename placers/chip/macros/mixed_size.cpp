#include "placers/chip/macros/mixed_size.hpp"

#include <utility>

#include "placers/chip/macros/macro_wires.hpp"

namespace quoin {
namespace {

struct MixedSizeParameters {
  double clusters_per_macro = Tuned("mixing.clusters_per_macro", 5.0);
  /// Of the core's side: the most by which the macros start apart. Each start draws its own.
  double widest_scatter = Tuned("mixing.widest_scatter", 0.4);
  double cluster_scatter = Tuned("mixing.cluster_scatter", 0.02);
  /// Macros are mirrored every so many iterations, once they are this far from one heap.
  double mirror_overflow = Tuned("mixing.mirror_overflow", 0.5);
  int mirror_interval = Tuned("mixing.mirror_interval", 20);
  /// With timing, this share of the runs weigh nets by their slack, once the cells have parted so
  /// far.
  double weighted_share = Tuned("mixing.weighted_share", 0.7);
  double weighing_overflow = Tuned("mixing.weighing_overflow", 0.6);
  float growth = Tuned("mixing.growth", 1.05);
};
const MixedSizeParameters mixing;

}  // namespace

Layout global_place_with_macros(const Problem& problem, const Estimator& estimator, Layout layout,
                                SpreadOptions options, Worker& worker) {
  options.macros_move = true;
  bool wants_weights = problem.timer != nullptr && worker.random.chance(mixing.weighted_share);
  const auto adjust = [&](NesterovPlacer& nesterov) {
    if (nesterov.overflow() < mixing.weighing_overflow && std::exchange(wants_weights, false))
      estimator.weigh_by_slack(nesterov, worker);
    if (nesterov.iteration() % mixing.mirror_interval != 0 ||
        nesterov.overflow() > mixing.mirror_overflow)
      return;
    Layout now = nesterov.layout();
    const MacroWires wires(problem, estimator.netlist(), now);
    for (int macro = 0; macro < problem.size(); ++macro)
      now.macros[macro] = wires.best_mirrored(macro, now.macros[macro]);
    nesterov.orient_macros(now);
    worker.work += wires.work() / 4;
  };
  return estimator.global_place(problem, std::move(layout), options, worker, adjust);
}

Layout spread_together(const Problem& problem, const Estimator& estimator, Layout layout,
                       Worker& worker) {
  return global_place_with_macros(problem, estimator, std::move(layout),
                                  {.centers_pins = true, .growth = mixing.growth}, worker);
}

Layout mixed_size_start(const Problem& problem, const Estimator& estimator, Worker& worker) {
  const MultilevelNetlist& netlist = estimator.netlist();
  Layout layout = netlist.start(netlist.level_near(1 + mixing.clusters_per_macro * problem.size()),
                                centered_blocks(problem).blocks);
  scatter_clusters(problem, netlist, mixing.cluster_scatter, layout, worker.random);
  scatter_macros(problem, netlist, mixing.widest_scatter * worker.random.unit(), layout,
                 worker.random);
  return spread_together(problem, estimator, std::move(layout), worker);
}

}  // namespace quoin
