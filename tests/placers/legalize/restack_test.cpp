#include "placers/legalize/restack.hpp"

#include <gmock/gmock.h>

#include "constraints/check/checker.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "placers/legalize/legalize.hpp"
#include "placers/policy/auto.hpp"
#include "tests/support/designs.hpp"

namespace quoin::testing {
namespace {

Design middling_blocks(int count, Random& random) {
  std::vector<Size> sizes(count);
  for (Size& size : sizes) size = {random.between(15, 65), random.between(15, 65)};
  return design_of(sizes);
}

Constraints square_outline(const Design& design, double whitespace) {
  const auto side =
      static_cast<Coord>(std::sqrt(static_cast<double>(design.block_area()) * (1 + whitespace)));
  return {.outline = Rect{0, 0, side, side}};
}

/// Each block at a point of a square grid over the outline, overlaps and all.
Placement on_square_grid(const Problem& problem, int columns) {
  const Coord pitch = problem.frame.width() / columns;
  Placement placement;
  for (int index = 0; const Block& block : problem.design.blocks) {
    placement.blocks.push_back(
        {Rect::at({index % columns * pitch, index / columns * pitch}, block.size), Orient::N});
    ++index;
  }
  return placement;
}

TEST(Restack, FitsATightOutlineAndKeepsBlocksNearTheirPlaces) {
  for (int seed = 0; seed < 5; ++seed) {
    Random random(seed);
    const Design design = middling_blocks(400, random);
    const Constraints constraints = square_outline(design, 0.04);
    const Problem problem(design, constraints, Objective::wirelength);
    const Placement target = on_square_grid(problem, 20);
    const auto outcome = restacked(problem, Budget::of_work(0.4, 2, 1), target);
    if (!outcome) FAIL() << seed;
    EXPECT_TRUE(check(design, constraints, outcome->placement).legal()) << seed;
    double distance = 0;
    for (int block = 0; block < problem.size(); ++block) {
      const RealPoint way =
          outcome->placement.blocks[block].box.center() - target.blocks[block].box.center();
      distance += std::abs(way.x) + std::abs(way.y);
    }
    // Chance would make it 13 sides.
    EXPECT_LT(distance / problem.size(), 5 * problem.mean_side()) << seed;
  }
}

TEST(Restack, BreaksNothingButTheTopOfTheOutline) {
  int outcome_count = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const Design design = random_blocks(1 + random.below(30), 20, random);
    Constraints constraints{.outline = Rect{0, 0, random.between(12, 60), random.between(30, 90)}};
    if (seed % 2 == 0) constraints.rules.push_back({Halo{{1, 0, 2, 3}}, {0}});
    const Problem problem(design, constraints, Objective::wirelength);
    const auto outcome = restacked(problem, Budget::of_work(1e-4, 1, seed),
                                   on_square_grid(problem, 1 + random.below(40)));
    if (!outcome) continue;
    ++outcome_count;
    const Constraints taller{.outline = Rect{0, 0, problem.frame.right, 1000},
                             .rules = constraints.rules};
    EXPECT_TRUE(check(design, taller, outcome->placement).legal()) << seed;
  }
  EXPECT_GT(outcome_count, 150);
}

TEST(Restack, LeavesWhatItCannotHonour) {
  const Design design = design_of({{4, 4}, {8, 9}});
  const auto has_outcome = [&](const Constraints& constraints) {
    const Problem problem(design, constraints, Objective::wirelength);
    return restacked(problem, Budget::of_work(1e-4, 1, 1), on_square_grid(problem, 2)).has_value();
  };
  EXPECT_TRUE(has_outcome({.outline = Rect{0, 0, 8, 20}}));
  EXPECT_FALSE(has_outcome({.outline = Rect{0, 0, 7, 20}}));
  EXPECT_FALSE(has_outcome({.outline = Rect{0, 0, 20, 20}, .rules = {{Fixed{{1, 1}}, {0}}}}));
}

TEST(Restack, KeepsWiresShortWhereAnnealingJams) {
  constexpr int columns = 25;
  Random random(1);
  Design design = middling_blocks(columns * columns, random);
  connect_as_mesh(design, design.block_count(), columns);
  const Constraints constraints = square_outline(design, 0.04);
  const Problem problem(design, constraints, Objective::wirelength);
  const Outcome outcome = place_auto(problem, Budget::of_work(1, 2, 1));
  ASSERT_TRUE(check(design, constraints, outcome.placement).legal());
  // A packing that ignores the nets has 16 sides to each.
  EXPECT_LT(hpwl(design, outcome.placement) / static_cast<double>(design.nets.size()),
            5 * problem.mean_side());
}

TEST(Legalize, GivesUpAJamOnlyWhenAllowedTo) {
  Random random(1);
  const Design design = middling_blocks(500, random);
  const Constraints constraints = square_outline(design, 3);
  const Problem problem(design, constraints, Objective::wirelength);
  Placement crowd = on_square_grid(problem, 23);
  for (PlacedBlock& block : crowd.blocks)
    block.box = Rect::at({block.box.left / 6, block.box.bottom / 6}, block.box.size());
  EXPECT_FALSE(check(design, constraints, legalized(problem, crowd, OnJam::give_up)).legal());
  EXPECT_TRUE(check(design, constraints, legalized(problem, crowd)).legal());
  const auto is_late = [] { return true; };
  EXPECT_FALSE(
      check(design, constraints, legalized(problem, crowd, OnJam::go_on, is_late)).legal());
}

}  // namespace
}  // namespace quoin::testing
