#include "placers/blocks/sequence_pair/seminorm.hpp"

#include <set>

#include <gmock/gmock.h>

#include "constraints/check/checker.hpp"
#include "placers/blocks/sequence_pair/area_chain.hpp"
#include "placers/blocks/sequence_pair/wire_chain.hpp"
#include "placers/common/layered_bitset.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/plain_sequence_pair.hpp"

namespace quoin::testing {
namespace {

TEST(LayeredBitset, AgreesWithStdSet) {
  constexpr int keys = 20'000;
  std::vector<std::uint64_t> storage(LayeredBitset<3>::words_for(keys));
  LayeredBitset<3> bits(storage.data(), keys);
  std::set<unsigned> plain{0, keys - 1};
  for (const unsigned key : plain) bits.insert(key);
  Random random(1);
  for (int step = 0; step < 20'000; ++step) {
    const unsigned key = random.between(1, keys - 2);
    const unsigned next = *plain.upper_bound(key);
    ASSERT_EQ(bits.after(key), next);
    ASSERT_EQ(bits.before(key), *std::prev(plain.lower_bound(key)));
    if (random.coin() && next != keys - 1) {
      bits.erase(next);
      plain.erase(next);
    } else {
      bits.insert(key);
      plain.insert(key);
    }
  }
}

/// Random blocks, and a sequence pair over them.
struct Packer {
  Packer(int count, std::uint64_t seed) : random(seed), design(random_blocks(count, 20, random)) {}

  int make_any_move() {
    if (random.chance(0.8)) return make_area_move(pair, shapes, random);
    const int step = random.below(pair.size());
    return pair.move_beside(step, random.below(pair.size()), pair[step].pose, random.coin(),
                            random.coin());
  }
  void scramble() {
    for (int move = 0; move < 5 * pair.size(); ++move) {
      make_any_move();
      pair.keep();
    }
  }
  Placement pack() {
    decoder.accept(pair.slots());
    return decoder.placement(pair.slots(), shapes);
  }

  Random random;
  Design design;
  Constraints constraints;
  Problem problem{design, constraints, Objective::area};
  Shapes shapes{problem};
  SequencePair pair{shapes, random};
  Decoder decoder{problem};
};

void expect_no_block_beyond(const Placement& inner, const Placement& outer) {
  for (std::size_t block = 0; block < inner.blocks.size(); ++block) {
    ASSERT_LE(inner.blocks[block].box.right, outer.blocks[block].box.right);
    ASSERT_LE(inner.blocks[block].box.top, outer.blocks[block].box.top);
  }
}

TEST(Decoder, NeverOverlapsAndIsNeverLargerThanTheConstraintGraphs) {
  for (int seed = 0; seed < 300; ++seed) {
    Packer packer(1 + seed % 90, seed);
    packer.scramble();
    const Placement packed = packer.pack();
    const Placement classic = constraint_graph_packing(packer.pair.slots());
    ASSERT_TRUE(check(packer.design, {}, packed).legal());
    ASSERT_TRUE(check(packer.design, {}, classic).legal());
    expect_no_block_beyond(packed, classic);
  }
}

TEST(Decoder, AgreesWithThePlainOneThroughAcceptedAndAbandonedTrials) {
  for (const int count : {1, 2, 30, 62, 63, 126, 127, 700, 4200}) {
    Packer packer(count, count);
    packer.pack();
    for (int move = 0; move < (count < 200 ? 1000 : 60); ++move) {
      const int first = packer.make_any_move();
      const auto slots = packer.pair.slots();
      const Placement plain = plain_seminorm(slots);
      const auto limit = static_cast<double>(packer.decoder.accepted().box.area()) * 1.05;
      const auto trial = packer.decoder.attempt(slots, first, {.area_cost = limit});
      ASSERT_EQ(trial.has_value(), static_cast<double>(plain.extent().area()) <= limit);
      if (trial) {
        ASSERT_EQ(packer.decoder.placement(slots, packer.shapes), plain);
      }
      if (trial && packer.random.coin()) {
        packer.decoder.accept(slots, first);
        packer.pair.keep();
      } else {
        if (trial) packer.decoder.discard(slots, first);
        packer.pair.undo();
      }
    }
  }
}

TEST(SequencePair, FromAPlacementMovesNoBlockOutwards) {
  for (int seed = 0; seed < 100; ++seed) {
    // Thousands of blocks are ordered in another way.
    Packer packer(seed % 50 == 0 ? 2500 : 2 + seed, seed);
    packer.scramble();
    const Placement loose = constraint_graph_packing(packer.pair.slots());
    packer.pair = SequencePair(packer.problem, packer.shapes, loose);
    expect_no_block_beyond(packer.pack(), loose);
  }
}

TEST(BatchHpwl, AgreesWithPlainWirelength) {
  for (int seed = 0; seed < 40; ++seed) {
    Packer packer(2 + seed, seed);
    add_random_nets(packer.design, 4 * seed, 100, seed % 2 == 0, packer.random);
    Placement placement = packer.pack();
    const auto netlist = FlatNetlist::of_blocks(packer.design);
    BatchHpwl batch(netlist, packer.problem.size(), placement.extent());
    for (int block = 0; block < packer.problem.size(); ++block) {
      PlacedBlock& placed = placement.blocks[block];
      placed.orient = packer.random.pick(all_orients);
      placed.box =
          Rect::at(placed.box.low(), oriented(packer.design.blocks[block].size, placed.orient));
      batch.set_center(block, placed.box.center());
      batch.set_shape(block, placed.shape(), placed.orient);
    }
    const double before = hpwl(packer.design, placement);
    ASSERT_NEAR(batch.total(), before, 0.01);

    const double around = batch.around(0);
    placement.blocks[0].box = placement.blocks[0].box.moved({17, 9});
    batch.set_center(0, placement.blocks[0].box.center());
    ASSERT_NEAR(batch.around(0) - around, hpwl(packer.design, placement) - before, 0.01);
  }
}

TEST(Annealing, DoesNotAllocate) {
  Packer packer(80, 1);
  add_random_nets(packer.design, 200, 150, true, packer.random);
  packer.problem.frame = {0, 0, 130, 130};
  const auto netlist = FlatNetlist::of_blocks(packer.design);
  AreaChain area(packer.problem, packer.shapes, 1);
  WireChain wires(packer.problem, packer.shapes, netlist, packer.pair, 1, 1);
  const std::int64_t before = allocation_count();
  for (int round = 0; round < 20; ++round) {
    area.run(round / 20.0);
    wires.run(round / 20.0);
  }
  EXPECT_EQ(allocation_count(), before);
  EXPECT_GT(wires.evaluations(), 0);
}

TEST(Seminorm, FindsAPinwheel) {
  const Design design = design_of({{3, 2}, {3, 2}, {2, 3}, {2, 3}, {1, 1}});
  const Constraints constraints{.rotate = false};
  const Outcome outcome =
      place_seminorm({design, constraints, Objective::area}, Budget::of_work(0.05, 2, 1));
  EXPECT_EQ(outcome.placement.extent().area(), 25);
}

TEST(Seminorm, KeepsFixedRangeAndAspectUnderEveryObjective) {
  Random random(1);
  Design design = random_blocks(15, 20, random);
  add_random_nets(design, 30, 60, true, random);
  const Constraints constraints{
      .max_aspect = 1.2,
      .rules = {
          {Fixed{{20, 20}, Orient::FE}, {0}}, {Fixed{{0, 0}}, {1}}, {Range{{30, 0, 40, 3}}, {2}}}};
  for (const Objective objective : {Objective::area, Objective::wirelength, Objective::balanced}) {
    const Outcome outcome =
        place_seminorm({design, constraints, objective}, Budget::of_work(0.3, 2, 1));
    EXPECT_TRUE(check(design, constraints, outcome.placement).legal());
    EXPECT_LT(outcome.placement.extent().area(), design.block_area() * 3 / 2);
  }
}

}  // namespace
}  // namespace quoin::testing
