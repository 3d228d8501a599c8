#include "placers/chip/global/global_placement.hpp"

#include <gmock/gmock.h>

#include "placers/chip/global/solvers.hpp"
#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

TEST(GlobalPlacement, AChainBetweenTwoPadsIsEvenlySpacedAndThenStraight) {
  TestChip chip({1000, 1000});
  Pin last = chip.add_pad({0, 500});
  for (int cell = 0; cell < 9; ++cell)
    chip.connect({std::exchange(last, chip.add_cell({20, 20})), last});
  chip.connect({last, chip.add_pad({1000, 500})});
  NodeNetlist netlist(chip.problem(), {});
  place_quadratically(netlist, 1e-9);
  for (int cell = 0; cell < 9; ++cell)
    EXPECT_NEAR(netlist.nodes[cell].center.x, 100 * (cell + 1), 0.1);

  Random random(1);
  spread(chip.problem(), netlist, Start::unplaced, Budget::of_work(1, 1, 1), random);
  EXPECT_THAT(netlist.hpwl(), ::testing::AllOf(::testing::Ge(1000), ::testing::Le(1150)));
}

TEST(Clustering, KeepsAreaAndConnectivity) {
  TestChip chip({1000, 1000});
  const std::vector<Pin> cells = chip.add_mesh(20, 20, 10);
  const NodeNetlist flat(chip.problem(), {});
  NodeNetlist coarse = flat;
  Random random(1);
  coarse.coarsen(50, random);
  EXPECT_LT(coarse.nodes.size(), 80);

  const auto area = [](const NodeNetlist& netlist) {
    double total = 0;
    for (const NodeNetlist::Node& node : netlist.nodes) total += node.size.x * node.size.y;
    return total;
  };
  EXPECT_NEAR(area(coarse), area(flat), 1e-6);
  // Wherever the clusters are, the cells at their centres have the same wirelength.
  NodeNetlist collapsed = flat;
  for (NodeNetlist::Node& node : coarse.nodes)
    node.center = {1000 * random.unit(), 1000 * random.unit()};
  for (const Pin& cell : cells)
    collapsed.nodes[cell.index].center = coarse.nodes[coarse.node_of_cell[cell.cell()]].center;
  EXPECT_NEAR(collapsed.hpwl(), coarse.hpwl(), 1e-6);
}

}  // namespace
}  // namespace quoin::testing
