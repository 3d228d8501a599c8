#include "placers/chip/global/global_placement.hpp"

#include <gmock/gmock.h>

#include "placers/chip/global/clustering.hpp"
#include "placers/common/parallel.hpp"
#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

/// A chip's netlist, to spread at its finest level.
struct Spreading {
  explicit Spreading(const TestChip& chip) : problem(chip.problem()), netlist(problem) {}

  Layout heap() {
    Layout layout = netlist.start(0, centered_blocks(problem).blocks);
    scatter_clusters(problem, netlist, 0.01, layout, worker.random);
    return layout;
  }
  Layout run(const Layout& from, const SpreadOptions& options = {},
             const IterationHook& hook = {}) {
    return spread(problem, netlist, from, options, worker, hook);
  }
  double length(const Layout& layout) const { return netlist[layout.level].hpwl(layout.at); }

  Problem problem;
  MultilevelNetlist netlist;
  Budget budget = Budget::of_work(1, 1, 1);
  Worker worker{budget, 1};
};

/// A mesh that pads hold at its four corners.
TestChip held_mesh(int side) {
  const double size = 20.0 * side;
  TestChip chip({20 * side, 20 * side});
  const std::vector<Pin> cells = chip.add_mesh(side, side, 16);
  for (const int x : {0, 1}) {
    for (const int y : {0, 1})
      chip.connect({chip.add_pad({size * x, size * y}), cells[(y * side + x) * (side - 1)]});
  }
  return chip;
}

TEST(GlobalPlacement, AChainBetweenTwoPadsIsStraight) {
  TestChip chip({1000, 1000});
  Pin last = chip.add_pad({0, 500});
  for (int cell = 0; cell < 9; ++cell)
    chip.connect({std::exchange(last, chip.add_cell({20, 20})), last});
  chip.connect({last, chip.add_pad({1000, 500})});
  Spreading spreading(chip);
  EXPECT_THAT(spreading.length(spreading.run(spreading.heap())),
              ::testing::AllOf(::testing::Ge(999), ::testing::Le(1150)));
}

TEST(GlobalPlacement, AMeshUnfoldsAndSettlesAgainSoonerFromWhereItWas) {
  const TestChip chip = held_mesh(30);
  Spreading spreading(chip);
  int iterations = 0;
  const auto count = [&](NesterovPlacer&) { ++iterations; };
  const Layout cold = spreading.run(spreading.heap(), {}, count);
  const int cold_iterations = std::exchange(iterations, 0);
  const double unfolded = 2 * 30 * 29 * 16 / std::sqrt(0.75);
  EXPECT_THAT(spreading.length(cold) / unfolded,
              ::testing::AllOf(::testing::Gt(0.85), ::testing::Lt(1.35)));
  EXPECT_LT(spreading.length(spreading.run(cold, {.restart_share = 0.3}, count)),
            1.02 * spreading.length(cold));
  EXPECT_LT(2 * iterations, cold_iterations);
}

TEST(GlobalPlacement, SwellsCellsAndWeighsNets) {
  TestChip chip({1000, 1000});
  const std::vector<Pin> cells = chip.add_mesh(20, 20, 20);
  chip.connect({cells[0], chip.add_pad({0, 0})});
  chip.connect({cells[0], chip.add_pad({1000, 1000})});
  Spreading spreading(chip);
  const double plain = spreading.length(spreading.run(spreading.heap()));
  Layout swollen = spreading.heap();
  swollen.swelling.assign(400, 1.7F);
  EXPECT_GT(spreading.length(spreading.run(swollen)), 1.1 * plain);

  std::vector<float> weights(chip.design.nets.size(), 1);
  weights.back() = 50;
  const Layout pulled = spreading.run(
      spreading.heap(), {}, [&](NesterovPlacer& nesterov) { nesterov.weigh_nets(weights); });
  EXPECT_GT(pulled.at[spreading.netlist[0].first_cluster].x, 900);
}

TEST(GlobalPlacement, ThreadsChangeNothing) {
  const TestChip chip = held_mesh(105);
  std::array<Layout, 2> layouts;
  for (const int threads : {1, 2}) {
    Spreading spreading(chip);
    with_threads(threads,
                 [&] { layouts[threads - 1] = spreading.run(spreading.heap(), {.growth = 1.3F}); });
  }
  EXPECT_TRUE(layouts[0].at == layouts[1].at);
}

TEST(Clustering, KeepsAreaAndConnectivity) {
  const TestChip chip = held_mesh(20);
  const Spreading spreading(chip);
  const Level& fine = spreading.netlist[0];
  const Level coarse = coarsened(fine, nullptr);
  EXPECT_LE(coarse.cluster_count(), 200);
  double area = 0;
  for (const CellCluster& cluster : coarse.clusters) area += cluster.area;
  EXPECT_EQ(area, 400 * 16 * 16);

  // Wherever the clusters are, the cells at their centres have the same wirelength.
  Random random(1);
  std::vector<Vector2> at(coarse.point_count());
  for (Vector2& point : at) point = to_vector2({400 * random.unit(), 400 * random.unit()});
  std::vector<Vector2> collapsed(at.begin(), at.begin() + fine.first_cluster);
  for (const int cluster : coarse.cluster_of_finer)
    collapsed.push_back(at[fine.first_cluster + cluster]);
  EXPECT_NEAR(fine.hpwl(collapsed), coarse.hpwl(at), 1e-3);
}

TEST(Clustering, PrefersCellsOfTheSameModule) {
  TestChip chip({1000, 1000});
  const std::array cells{chip.add_cell({5, 5}), chip.add_cell({5, 5}), chip.add_cell({5, 5}),
                         chip.add_cell({5, 5})};
  for (int index = 0; const char* name : {"a/x", "b/x", "a/y", "b/y"})
    chip.design.cells[cells[index++].cell()].module = chip.chip->hierarchy.add_path_of(name, '/');
  for (const auto& [one, other] :
       {std::pair(0, 1), std::pair(0, 2), std::pair(1, 3), std::pair(2, 3)})
    chip.connect({cells[one], cells[other]});
  const Spreading spreading(chip);
  EXPECT_THAT(coarsened(spreading.netlist[0], &chip.chip->hierarchy).cluster_of_finer,
              ::testing::ElementsAre(0, 1, 0, 1));
}

}  // namespace
}  // namespace quoin::testing
