#include <numeric>

#include <gmock/gmock.h>

#include "placers/chip/coarse/coarse_search.hpp"
#include "placers/chip/coarse/coarse_state.hpp"
#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

/// A mesh of cells, with a macro on each of its first `macros` rows.
TestChip mesh_with_macros(int macros) {
  TestChip chip({600, 600});
  chip.add_layers(4, 1);
  const std::vector<Pin> cells = chip.add_mesh(20, 20, 10);
  for (std::size_t row = 0; std::cmp_less(row, macros); ++row)
    chip.connect({chip.add_macro({80, 50}), cells[20 * row]});
  return chip;
}

std::vector<int> all_clusters(const Level& level) {
  std::vector<int> points(level.cluster_count());
  std::iota(points.begin(), points.end(), level.first_cluster);
  return points;
}

TEST(CoarseModel, GroupsAreFewEvenAndLittleWired) {
  const TestChip chip = mesh_with_macros(1);
  const Problem problem = chip.problem();
  const MultilevelNetlist netlist(problem);
  const Level& level = netlist[netlist.coarsest()];
  const Budget budget = Budget::of_work(1, 1, 1);
  for (int seed = 0; seed < 10; ++seed) {
    Worker worker(budget, seed);
    const Groups groups = Grouper(problem, netlist).grouped(all_clusters(level), 16, worker);
    EXPECT_LE(groups.count, 20);
    for (int group = 0; group < groups.count; ++group)
      EXPECT_LE(std::ranges::count(groups.of_point, group), 1.5 * 400 / 16);
    int cut = 0;
    for (int net = 0; net < level.nets.size(); ++net)
      cut += groups.of_point[level.nets[net][0]] != groups.of_point[level.nets[net][1]] ? 1 : 0;
    EXPECT_LT(cut, level.nets.size() / 4);
  }
}

TEST(CoarseModel, RisesAlongAnyWayBackAddUpToNothing) {
  const TestChip chip = mesh_with_macros(5);
  const Problem problem = chip.problem();
  const MultilevelNetlist netlist(problem);
  const PinChannels channels(problem);
  const ModelBuilder builder(problem, netlist, channels);
  const Budget budget = Budget::of_work(1, 1, 1);
  for (int seed = 0; seed < 10; ++seed) {
    Worker worker(budget, seed);
    const Layout layout = netlist.start(netlist.coarsest(), centered_blocks(problem).blocks);
    const Groups groups =
        builder.grouper().grouped(all_clusters(netlist[layout.level]), 12, worker);
    const CoarseModel model = builder.built(layout, {problem.frame, {0, 1, 2, 3}, groups}, worker);
    CoarseState state(model);
    const std::vector<BodyPlace> first = state.places();
    const Overlaps prices{30, 100};
    double sum = 0;
    double travel = 0;
    for (int move = 0; move < 200; ++move) {
      const int body = worker.random.below(std::ssize(first));
      const BodyPlace place{worker.random.below(std::ssize(model.bodies[body].poses)),
                            to_vector2({worker.random.unit(), worker.random.unit()})};
      const float rise = state.move(body, place, prices);
      sum += rise;
      travel += std::abs(rise);
    }
    for (int body = 0; body < std::ssize(first); ++body)
      sum += state.move(body, first[body], prices);
    EXPECT_LT(std::abs(sum), 1e-5 * travel);
  }
}

}  // namespace
}  // namespace quoin::testing
