#include <set>

#include <gmock/gmock.h>

#include "constraints/check/checker.hpp"
#include "placers/blocks/overlap/overlap_chain.hpp"
#include "placers/policy/placer.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/designs.hpp"

namespace quoin::testing {
namespace {

TEST(BoxIndex, MissesNoOverlappingBox) {
  Random random(1);
  const auto random_box = [&] {
    return Rect::at({random.between(-50, 1000), random.between(-50, 1000)},
                    {random.between(0, 200), random.between(0, 200)});
  };
  std::vector<Rect> boxes(150);
  BoxIndex index({0, 0, 1000, 1000}, 150);
  for (int step = 0; step < 3000; ++step) {
    const int moved = random.below(150);
    index.move(moved, boxes[moved] = random_box());
    const Rect query = random_box();
    std::set<int> near;
    index.for_each_near(query, [&](int box) { near.insert(box); });
    for (int box = 0; box < 150; ++box)
      ASSERT_TRUE(near.contains(box) || !overlap(boxes[box], query));
  }
}

TEST(IncrementalHpwl, AgreesWithPlainWirelength) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Design design = random_blocks(12, 20, random);
    add_random_nets(design, 40, 100, seed % 2 == 0, random);
    const auto anywhere = [&](int block) {
      const Orient orient = random.pick(all_orients);
      return PlacedBlock{Rect::at({random.between(0, 90), random.between(0, 90)},
                                  oriented(design.blocks[block].size, orient)),
                         orient};
    };
    IncrementalHpwl field(FlatNetlist::of_blocks(design), 12, {0, 0, 100, 100});
    Placement placement;
    for (int block = 0; block < 12; ++block)
      field.move(block, placement.blocks.emplace_back(anywhere(block)));
    IncrementalHpwl::NetBoxes pull = field.make_net_boxes();
    for (int block = 0; block < 12; ++block) {
      const double before = hpwl(design, placement);
      ASSERT_NEAR(field.total(), before, 0.01);
      field.gather(block, pull);
      const double own_before = field.length(pull, placement.blocks[block]);
      placement.blocks[block] = anywhere(block);
      ASSERT_NEAR(field.length(pull, placement.blocks[block]) - own_before,
                  hpwl(design, placement) - before, 0.01);
      field.move(block, placement.blocks[block]);
    }
  }
}

TEST(OverlapChain, DoesNotAllocate) {
  Random random(1);
  Design design = random_blocks(40, 20, random);
  add_random_nets(design, 100, 90, true, random);
  const Constraints constraints{.outline = Rect{0, 0, 90, 90}};
  const Problem problem(design, constraints, Objective::wirelength);
  const Shapes shapes(problem);
  const auto netlist = FlatNetlist::of_blocks(design);
  OverlapChain chain(problem, shapes, netlist, OverlapSchedule(problem, 1),
                     Placement::empty_for(design), 1, 1);
  const std::int64_t before = allocation_count();
  for (int round = 0; round < 100; ++round) chain.run(round / 100.0);
  EXPECT_EQ(allocation_count(), before);
}

/// Equal squares wired as a mesh, whose best placement is the mesh itself.
Design mesh(int side) {
  Design design = design_of(std::vector<Size>(side * side, {10, 10}));
  for (int block = 0; block < side * side; ++block) {
    if ((block + 1) % side != 0)
      design.add_net("", std::array{Pin{Owner::block, block}, Pin{Owner::block, block + 1}});
    if (block >= side)
      design.add_net("", std::array{Pin{Owner::block, block}, Pin{Owner::block, block - side}});
  }
  return design;
}

TEST(Auto, ComesCloseToTheKnownBestOfAMesh) {
  for (const auto& [side, work] : {std::pair(5, 0.5), std::pair(24, 4.0)}) {
    const Design design = mesh(side);
    const Constraints constraints{.outline = Rect{0, 0, 11 * side, 11 * side}};
    const Outcome outcome = run_placer("auto", {design, constraints, Objective::wirelength},
                                       Budget::of_work(work, 2, 1));
    EXPECT_TRUE(check(design, constraints, outcome.placement).legal());
    EXPECT_LT(hpwl(design, outcome.placement), 1.5 * 10 * static_cast<double>(design.nets.size()));
  }
}

TEST(Auto, IsLegalWithNoWorkAtAll) {
  Random random(1);
  Design design = random_blocks(200, 40, random);
  add_random_nets(design, 500, 400, false, random);
  const auto side = static_cast<Coord>(std::sqrt(1.1 * static_cast<double>(design.block_area())));
  const Constraints constraints{.outline = Rect{0, 0, side, side}};
  EXPECT_TRUE(check(design, constraints,
                    run_placer("auto", {design, constraints, Objective::wirelength},
                               Budget::of_work(0, 2, 1))
                        .placement)
                  .legal());
}

TEST(Placers, KeepHalosBlockagesRegionsAndChannels) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Design design = random_blocks(14, 30, random);
    add_random_nets(design, 30, 130, true, random);
    const Constraints constraints{
        .outline = Rect{0, 0, 130, 130},
        .rules = {{Halo{{1, 2, 3, 4}}, {0, 1, 2}},
                  {Blockage{{{50, 50, 70, 70}}}},
                  {Region{{{0, 90, 70, 130}, {0, 60, 35, 90}}, true}, {3, 4}},
                  {Orientations{{Orient::FE}}, {5}}},
        .min_channel = seed < 4 ? 0 : 4};
    const Outcome outcome =
        run_placer(seed % 2 == 0 ? "auto" : "seminorm",
                   {design, constraints, Objective::wirelength}, Budget::of_work(0.3, 2, seed));
    EXPECT_TRUE(check(design, constraints, outcome.placement).legal()) << seed;
  }
}

TEST(Effort, EachStepAddsWorkAndTheLeastLeavesManyBlocksTimeToAnneal) {
  Random random(1);
  const Design design = random_blocks(1200, 50, random);
  const Constraints free;
  const auto work = [&](Objective objective, int effort) {
    return budget_for_effort({design, free, objective}, "auto", effort, 1).work();
  };
  EXPECT_GT(work(Objective::wirelength, 1), work(Objective::area, 1));
  for (int effort = 1; effort < 10; ++effort)
    EXPECT_GT(work(Objective::wirelength, effort + 1), 1.4 * work(Objective::wirelength, effort));
}

}  // namespace
}  // namespace quoin::testing
