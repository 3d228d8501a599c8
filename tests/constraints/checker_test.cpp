#include "constraints/check/checker.hpp"

#include <gmock/gmock.h>

#include "constraints/check/overlaps.hpp"
#include "constraints/feasibility/conflicts.hpp"
#include "tests/support/designs.hpp"

namespace quoin::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

TEST(Overlaps, AgreeWithComparingEveryPair) {
  Random random(1);
  for (int trial = 0; trial < 500; ++trial) {
    std::vector<Rect> rects(random.between(0, 30));
    for (Rect& rect : rects) {
      rect = Rect::at({random.between(0, 30), random.between(0, 30)},
                      {random.between(0, 8), random.between(0, 8)});
    }
    std::vector<std::pair<int, int>> expected;
    for (int a = 0; a < std::ssize(rects); ++a) {
      for (int b = a + 1; b < std::ssize(rects); ++b) {
        if (overlap(rects[a], rects[b])) expected.emplace_back(a, b);
      }
    }
    ASSERT_EQ(overlapping_pairs(rects, 1000), expected);
  }
}

/// Two blocks side by side, legal until a test plants a fault.
class TwoBlocks : public ::testing::Test {
 protected:
  std::vector<std::string> faults() const {
    std::vector<std::string> kinds;
    for (const Violation& violation : check(design, constraints, placement).violations)
      kinds.push_back(violation.kind);
    return kinds;
  }
  std::string conflict() const {
    try {
      refuse_conflicts(design, constraints);
      return "";
    } catch (const Infeasible& error) {
      return error.what();
    }
  }
  void add(const RuleKind& kind, const std::vector<int>& blocks, bool soft = false) {
    constraints.rules.push_back(
        {kind, blocks, soft, {"rules.xml", std::ssize(constraints.rules) + 2}});
  }

  Design design = design_of({{4, 2}, {3, 3}});
  Constraints constraints;
  Placement placement{{{{0, 0, 4, 2}}, {{4, 0, 7, 3}}}};
};

TEST_F(TwoBlocks, MayTouch) {
  EXPECT_THAT(faults(), IsEmpty());
}

TEST_F(TwoBlocks, MayNotOverlap) {
  placement.blocks[1].box = {3, 1, 6, 4};
  EXPECT_THAT(faults(), ElementsAre("overlap"));
}

TEST_F(TwoBlocks, MustAllBePlaced) {
  placement.blocks[0] = PlacedBlock::nowhere();
  EXPECT_THAT(faults(), ElementsAre("unplaced"));
}

TEST_F(TwoBlocks, KeepTheirSizeInTheirOrientation) {
  placement.blocks[0].orient = Orient::E;
  EXPECT_THAT(faults(), ElementsAre("shape"));
  placement.blocks[0].box = {0, 0, 2, 4};
  EXPECT_THAT(faults(), IsEmpty());
  constraints.rotate = false;
  EXPECT_THAT(faults(), ElementsAre("orient"));
}

TEST_F(TwoBlocks, SoftOnesKeepAreaAndAspect) {
  design.blocks[0].soft.emplace(8, 0.5, 2);
  EXPECT_THAT(faults(), IsEmpty());
  placement.blocks[0].box = {0, 0, 3, 2};
  EXPECT_THAT(faults(), ElementsAre("shape"));
  placement.blocks[0].box = {0, 0, 1, 8};
  EXPECT_THAT(faults(), ElementsAre("shape"));
}

TEST_F(TwoBlocks, StayInsideTheOutlineAndAspect) {
  constraints.outline = Rect{0, 0, 6, 3};
  constraints.max_aspect = 2;
  EXPECT_THAT(faults(), ElementsAre("outline", "aspect"));
}

TEST_F(TwoBlocks, ObeyFixedAndRange) {
  add(Fixed{{0, 0}, Orient::N}, {0});
  add(Range{{4, 0, 9, 9}}, {1});
  EXPECT_THAT(faults(), IsEmpty());
  add(Fixed{{0, 0}, Orient::FN}, {0});
  add(Range{{5, 0, 9, 9}}, {1});
  EXPECT_THAT(faults(), ElementsAre("fixed", "range"));
}

TEST_F(TwoBlocks, ShowAPlantedViolationOfEveryKindOfRule) {
  constraints.outline = Rect{0, 0, 8, 5};
  const Placement home = placement;
  // Each rule holds as the blocks are, and is broken when the second one goes to the given box.
  const std::vector<std::tuple<RuleKind, std::vector<int>, Rect>> cases{
      {Fixed{{4, 0}}, {1}, {4, 1, 7, 4}},
      {Range{{4, 0, 4, 1}}, {1}, {5, 0, 8, 3}},
      {Region{{{4, 0, 8, 3}, {4, 3, 7, 5}}}, {1}, {5, 1, 8, 4}},
      {Region{{{0, 0, 4, 5}}, true}, {0}, {2, 2, 5, 5}},
      {Blockage{{{7, 0, 8, 1}}}, {}, {5, 0, 8, 3}},
      {AttachedBlockage{{{0, 2, 4, 3}}, {4, 2}}, {0}, {1, 2, 4, 5}},
      {Halo{{0, 0, 0, 1}}, {0}, {1, 2, 4, 5}},
      {Boundary{bottom_side}, {1}, {4, 1, 7, 4}},
      {Boundary{no_side}, {1}, {4, 1, 7, 4}},
      {Align{Axis::y, Mark::low}, {0, 1}, {4, 1, 7, 4}},
      {Cluster{}, {0, 1}, {4, 2, 7, 5}},
      {Symmetry{Axis::x, {false}}, {0, 1}, {4, 2, 7, 5}},
      {Symmetry{Axis::y, {true, true}}, {0, 0, 1, 1}, {4, 2, 7, 5}},
      {Distance{4}, {0, 1}, {5, 0, 8, 3}}};
  for (const auto& [kind, blocks, elsewhere] : cases) {
    constraints.rules.clear();
    add(kind, blocks);
    const std::string name(constraints.rules[0].name());
    placement = home;
    EXPECT_THAT(faults(), IsEmpty()) << name;
    placement.blocks[1].box = elsewhere;
    EXPECT_THAT(faults(), ElementsAre(name));
  }
}

TEST_F(TwoBlocks, KeepOrientationShapeAndChannel) {
  add(Orientations{{Orient::FS}}, {0});
  add(SameShape{}, {0, 1});
  constraints.min_channel = 2;
  placement.blocks[1].box = {5, 0, 8, 3};
  EXPECT_THAT(faults(), ElementsAre("channel", "orient", "same-shape"));
}

TEST_F(TwoBlocks, ConflictsAreProvenAndNameTheirRules) {
  constraints.outline = Rect{0, 0, 20, 4};
  const auto conflict_of = [&](const std::vector<std::pair<RuleKind, std::vector<int>>>& rules) {
    constraints.rules.clear();
    for (const auto& [kind, blocks] : rules) add(kind, blocks);
    return conflict();
  };
  EXPECT_THAT(conflict_of({{Region{{{0, 0, 4, 4}}}, {0, 1}}}), HasSubstr("rules.xml:2: error: "));
  EXPECT_THAT(conflict_of({{Boundary{left_side}, {0, 1}}}), HasSubstr("boundary at rules.xml:2"));
  EXPECT_THAT(conflict_of({{Boundary{left_side}, {0}}, {Boundary{right_side}, {0}}}),
              HasSubstr("has no position"));
  EXPECT_THAT(conflict_of({{SameShape{}, {0, 1}}}), HasSubstr("cannot have the shape"));
  EXPECT_THAT(conflict_of({{Distance{2}, {0, 1}}}), HasSubstr("too large"));
  EXPECT_THAT(conflict_of({{Align{Axis::x}, {0, 1}}, {Align{Axis::y}, {0, 1}}}),
              HasSubstr("both directions"));
  EXPECT_THAT(
      conflict_of(
          {{Align{Axis::x}, {0, 1}}, {Range{{0, 0, 1, 9}}, {0}}, {Range{{9, 0, 12, 9}}, {1}}}),
      HasSubstr("cannot be aligned"));
  EXPECT_THAT(conflict_of({{Fixed{{0, 0}}, {0}}, {Fixed{{9, 0}}, {1}}, {Cluster{}, {0, 1}}}),
              HasSubstr("rules.xml:4: error: block 'b1' is 5 from joining"));
  EXPECT_EQ(conflict_of({{Cluster{}, {0, 1}}, {Boundary{left_side}, {0}}, {Distance{4}, {0, 1}}}),
            "");
}

TEST_F(TwoBlocks, OnlyWarnOfASoftRule) {
  add(Fixed{{1, 1}}, {0}, true);
  const Verdict verdict = check(design, constraints, placement);
  EXPECT_TRUE(verdict.legal());
  EXPECT_EQ(verdict.warnings.at(0).amount, 2);
}

TEST_F(TwoBlocks, ConflictWithASmallOutline) {
  constraints.outline = Rect{0, 0, 4, 4};
  EXPECT_THAT(conflict(), HasSubstr("the blocks need 17"));
  constraints.outline = Rect{0, 0, 40, 2};
  EXPECT_THAT(conflict(), HasSubstr("block 'b1', 3 x 3, does not fit"));
  constraints.outline = Rect{0, 0, 3, 7};
  EXPECT_EQ(conflict(), "");
}

TEST_F(TwoBlocks, ConflictWhenPinnedOnEachOther) {
  add(Fixed{{0, 0}}, {0});
  add(Range{{1, 0, 2, 1}}, {1});
  EXPECT_THAT(conflict(), HasSubstr("fixed at rules.xml:2, range at rules.xml:3"));
}

}  // namespace
}  // namespace quoin::testing
