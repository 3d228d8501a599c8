#include "placers/chip/routing/router.hpp"

#include <gmock/gmock.h>

#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

/// `wires` nets from the left edge to the right, all at one height, past a macro at `wall`.
RoutingEstimate route_across(int wires, const Rect& wall, int blocked_layers) {
  TestChip chip({3000, 3000});
  chip.add_layers(4, 10);
  chip.add_macro(wall.size());
  Master master{.size = wall.size()};
  for (int layer = 0; layer < blocked_layers; ++layer)
    master.obstructions.push_back({LayerId(layer), Rect::at({}, wall.size())});
  chip.design.blocks[0].master = chip.chip->library.masters.add(master);
  const Problem problem = chip.problem();
  const TrackSupply supply(problem);
  Router router(supply, problem.frame, std::array{PlacedBlock{wall}}, 400);
  for (int wire = 0; wire < wires; ++wire) {
    std::array<Vector2, 2> pins{Vector2{0, 1200 + 20.0F * static_cast<float>(wire % 30)},
                                Vector2{3000, 1200 + 20.0F * static_cast<float>(wire % 30)}};
    router.add_net(pins);
  }
  return std::move(router).route();
}

TEST(Router, WiresCrossAMacroOnTheLayersThatItLeaves) {
  const RoutingEstimate estimate = route_across(10, {1000, 0, 2000, 3000}, 2);
  EXPECT_NEAR(estimate.length, 10 * 3000, 1500);
  EXPECT_EQ(estimate.overflow, 0);
}

TEST(Router, WiresGoAroundAMacroThatBlocksAllLayers) {
  const RoutingEstimate estimate = route_across(30, {1000, 900, 2000, 2100}, 4);
  EXPECT_GT(estimate.length, 30 * 3600);
  EXPECT_LT(estimate.overflow, route_across(30, {1000, 0, 2000, 3000}, 4).overflow / 5);
}

TEST(Router, WiresFindTheOnlyGapThoughItIsFarOffTheirWay) {
  const Rect wall{1000, 0, 2000, 2550};
  const RoutingEstimate estimate = route_across(10, wall, 4);
  EXPECT_GT(estimate.length, 10 * (3000 + 2 * 1000));
  EXPECT_FALSE(estimate.overflows());
}

TEST(Router, OverflowIsFoundWhereAMacroShutsTheWay) {
  const Rect wall{1000, 0, 2000, 3000};
  const RoutingEstimate estimate = route_across(30, wall, 4);
  EXPECT_TRUE(estimate.overflows());
  EXPECT_LE(gap(wall, estimate.worst_place, Axis::x), 0);
}

TEST(Maze, AFewLongWaysOnAFineGridAllGetRound) {
  constexpr int side = 150;
  constexpr int ways = 100;
  const RoutingEdges open{side, side, 1, std::vector<float>(std::size_t{side} * side, 2 * ways),
                          std::vector<float>(std::size_t{side} * side)};
  RoutingEdges along_x = open;
  RoutingEdges along_y = open;
  for (int line = 0; line < side - 1; ++line) along_x.capacity[along_x.at(line, side / 2)] = 0;
  for (int place = 0; place < side - 1; ++place) along_x.wires[along_x.at(0, place)] = ways;
  Maze maze(along_x, along_y);
  for (int way = 0; way < ways; ++way) maze.add(std::array{GridBin{}, GridBin{side - 1, 0}}, 1);
  maze.negotiate();
  EXPECT_EQ(along_x.wires[along_x.at(side - 1, side / 2)], ways);
}

TEST(Maze, StopsAtItsCutoff) {
  constexpr int side = 20;
  constexpr int ways = 10;
  RoutingEdges along_y{side, side, 1, std::vector<float>(std::size_t{side} * side, ways),
                       std::vector<float>(std::size_t{side} * side)};
  RoutingEdges along_x = along_y;
  along_x.capacity[along_x.at(0, side / 2)] = 0;
  for (int place = 0; place < side - 1; ++place) along_x.wires[along_x.at(0, place)] = ways;
  Maze maze(along_x, along_y);
  for (int way = 0; way < ways; ++way) maze.add(std::array{GridBin{}, GridBin{side - 1, 0}}, 1);
  maze.negotiate({.deadline = Clock::now()});
  EXPECT_GE(along_x.wires[along_x.at(0, side / 2)], ways - 1);
  maze.negotiate();
  EXPECT_EQ(along_x.wires[along_x.at(0, side / 2)], 0);
}

TEST(TrackSupply, CountsWholeTracksAndLeavesEachLayerOne) {
  TestChip chip({3000, 3000});
  chip.add_layers(2, 10);
  chip.chip->flow.layer_adjustments = {{LayerId(0), 0.25}, {LayerId(1), 0.99}};
  const Problem problem = chip.problem();
  const auto [along_x, along_y] = TrackSupply(problem).by_bin(BinGrid(problem.frame, 1, 1), {});
  // Of the 15 in a global router's cell.
  EXPECT_NEAR(std::max(along_x[0], along_y[0]) / std::min(along_x[0], along_y[0]), 11, 1e-4);
}

TEST(SpanningTree, JoinsAllPinsAndIsNoShorterThanTheirBox) {
  Random random(1);
  for (const int count : {2, 3, 7, 24, 25, 300}) {
    std::vector<Vector2> pins{{0, 0}, {100, 100}};
    while (std::ssize(pins) < count)
      pins.push_back(to_vector2({100 * random.unit(), 100 * random.unit()}));
    std::vector<Vector2> joined{pins[0]};
    std::vector<Connection> tree;
    const float share = add_spanning_tree(pins, tree);
    ASSERT_EQ(std::ssize(tree), count - 1);
    double length = 0;
    for (const auto& [from, to] : tree) length += std::abs(from.x - to.x) + std::abs(from.y - to.y);
    for (std::size_t next = 0; next < joined.size() && std::ssize(joined) < count; ++next) {
      for (const auto& [from, to] : tree) {
        const Vector2 other = from == joined[next] ? to : from;
        if ((from == joined[next] || to == joined[next]) && std::ranges::count(joined, other) == 0)
          joined.push_back(other);
      }
    }
    EXPECT_EQ(std::ssize(joined), count);
    EXPECT_THAT(share * length,
                ::testing::AllOf(::testing::Ge(199.9), ::testing::Le(200 + 90 * std::sqrt(count))));
  }
}

}  // namespace
}  // namespace quoin::testing
