#include "placers/legalize/refine.hpp"

#include <gmock/gmock.h>

#include "constraints/check/checker.hpp"
#include "placers/blocks/sequence_pair/decoder.hpp"
#include "placers/legalize/free_space.hpp"
#include "placers/legalize/slide.hpp"
#include "placers/policy/nearest_legal.hpp"
#include "tests/support/designs.hpp"

namespace quoin::testing {
namespace {

Placement random_packing(const Problem& problem, Random& random) {
  const Shapes shapes(problem);
  const SequencePair pair(shapes, random);
  Decoder decoder(problem);
  decoder.accept(pair.slots());
  return decoder.placement(pair.slots(), shapes);
}

/// The least wirelength over every legal choice of x for each block from `block` on that keeps
/// the order of the blocks that face each other.
double brute_force_x(const Problem& problem, const Placement& start, Placement& trial, int block) {
  if (block == problem.size()) {
    return check(problem.design, problem.constraints, trial).legal() ? hpwl(problem.design, trial)
                                                                     : 1e30;
  }
  double least = 1e30;
  const Rect& home = start.blocks[block].box;
  for (Coord x = 0; x + home.width() <= problem.frame.right; ++x) {
    const Rect box = trial.blocks[block].box = home.moved(Axis::x, x - home.left);
    bool keeps_order = true;
    for (int other = 0; other < block; ++other) {
      const Rect& other_home = start.blocks[other].box;
      if (gap(home, other_home, Axis::y) >= 0) continue;
      keeps_order =
          keeps_order && (home.left < other_home.left) == (box.left < trial.blocks[other].box.left);
    }
    if (keeps_order) least = std::min(least, brute_force_x(problem, start, trial, block + 1));
  }
  return least;
}

TEST(Slide, FindsTheLeastWirelengthThatBruteForceDoes) {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    Design design = random_blocks(2 + seed % 3, 4, random);
    add_random_nets(design, 6, 12, seed % 2 == 0, random);
    Constraints constraints{.outline = Rect{0, 0, 11, 11}};
    const Placement start = random_packing({design, constraints, Objective::wirelength}, random);
    const PlacedBlock& first = start.blocks[0];
    if (seed % 5 == 0) constraints.rules.push_back({Fixed{first.box.low(), first.orient}, {0}});
    if (seed % 5 == 1)
      constraints.rules.push_back({Range{grown(Rect::at(first.box.low(), {}), 1)}, {0}});
    const Problem problem(design, constraints, Objective::wirelength);

    Placement slid = start;
    slide_to_wires(problem, FlatNetlist::of_blocks(design), Axis::x, unbounded, slid);
    Placement trial = start;
    ASSERT_TRUE(check(design, constraints, slid).legal()) << seed;
    ASSERT_NEAR(hpwl(design, slid), brute_force_x(problem, start, trial, 0), 1e-6) << seed;
  }
}

TEST(Refine, ShortensWiresAndStaysLegal) {
  for (const int count : {5, 30, 250}) {
    Random random(count);
    Design design = random_blocks(count, 20, random);
    add_random_nets(design, 5 * count, 300, true, random);
    const Constraints constraints{.outline = Rect{0, 0, 400, 400}};
    const Problem problem(design, constraints, Objective::wirelength);
    const Placement start = random_packing(problem, random);
    Placement result = refined(problem, start, Budget::of_work(1, 1, 1));
    EXPECT_TRUE(check(design, constraints, result).legal());
    EXPECT_LT(hpwl(design, result), hpwl(design, start));
    EXPECT_FALSE(flip_blocks(problem, FlatNetlist::of_blocks(design), result));
  }
}

TEST(Slack, ShapesSoftBlocksIntoADenserFloorplan) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Design design = random_blocks(20, 400, random);
    for (Block& block : design.blocks)
      block.size = block.soft.emplace(block.size.area(), 0.33, 3).squarest();
    const Constraints constraints;
    const Problem problem(design, constraints, Objective::area);
    const Placement start = random_packing(problem, random);
    const Placement shaped = shaped_by_slack(problem, start, Budget::of_work(1, 1, 1));
    ASSERT_TRUE(check(design, constraints, shaped).legal()) << seed;
    ASSERT_LT(shaped.extent().area(), start.extent().area()) << seed;
  }
}

TEST(FreeSpace, FindsThePlaceThatBruteForceDoes) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    FreeSpace space;
    for (int count = 0; count < 6; ++count) {
      space.neighbours.push_back(Rect::at({random.between(0, 20), random.between(0, 20)},
                                          {random.between(1, 9), random.between(1, 9)}));
    }
    // A crowd of them makes the search look nearby first.
    for (int count = 0; count < (trial % 2) * 600; ++count)
      space.neighbours.push_back(
          Rect::at({random.between(-90, 90), random.between(-90, 90)}, {2, 1}));
    const Coord grid = 1 + trial % 3;
    const Size size{random.between(1, 8), random.between(1, 8)};
    const Point wanted{random.between(0, 18), random.between(0, 18)};
    const auto distance = [&](Point to) {
      return std::abs(to.x - wanted.x) + std::abs(to.y - wanted.y);
    };
    Coord least = unbounded;
    for (Coord x = 0; x <= 18; x += grid) {
      for (Coord y = 0; y <= 18; y += grid) {
        const auto hits = [&](const Rect& other) { return overlap(other, Rect::at({x, y}, size)); };
        if (std::ranges::none_of(space.neighbours, hits)) least = std::min(least, distance({x, y}));
      }
    }
    const auto found = space.nearest(size, wanted, {0, 0, 18, 18}, grid, {});
    ASSERT_EQ(found ? distance(*found) : unbounded, least);
  }
}

TEST(Legalize, MovesOnlyAsFarAsItMust) {
  const Design design = design_of({{10, 10}, {10, 10}, {10, 10}, {5, 5}});
  const Constraints constraints{.outline = Rect{0, 0, 30, 20}};
  const Placement given{{{{0, 0, 10, 10}}, {{8, 0, 18, 10}}, {{19, 0, 29, 10}}, {{3, 12, 8, 17}}}};
  const Placement legal =
      nearest_legal({design, constraints, Objective::wirelength}, given).placement;
  EXPECT_TRUE(check(design, constraints, legal).legal());
  EXPECT_EQ(movement(given, legal), 2 + 1);
}

TEST(Legalize, UntanglesAHeap) {
  Random random(1);
  const Design design = random_blocks(25, 20, random);
  const auto side = static_cast<Coord>(std::sqrt(1.12 * static_cast<double>(design.block_area())));
  const Constraints constraints{.outline = Rect{0, 0, side, side}};
  Placement heap;
  for (const Block& block : design.blocks) heap.blocks.push_back({Rect::at({}, block.size)});
  EXPECT_TRUE(check(design, constraints,
                    nearest_legal({design, constraints, Objective::wirelength}, heap).placement)
                  .legal());
}

}  // namespace
}  // namespace quoin::testing
