#include "placers/packing/exact/exact.hpp"

#include <gmock/gmock.h>

#include "constraints/check/checker.hpp"
#include "placers/packing/exact/containment.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/plain_packers.hpp"

namespace quoin::testing {
namespace {

Area total_area_of(const std::vector<Piece>& pieces) {
  Area area = 0;
  for (const Piece& piece : pieces) area += piece.size.area();
  return area;
}

TEST(Containment, AgreesWithBruteForceInEveryVariant) {
  std::array<int, 2> answers{};
  for (int seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const std::vector<Piece> pieces = random_pieces(2 + seed % 6, 5, seed % 4 < 2, random);
    const Coord width = random.between(4, 9);
    const Size box{width, (total_area_of(pieces) + random.between(0, 3) + width - 1) / width};
    const bool fits = fits_by_brute_force(pieces, box);
    ++answers[fits ? 1 : 0];
    for (int variant = 0; variant < 4; ++variant) {
      Budget budget = Budget::of_work(100, 1, 1);
      const Containment answer = contain(pieces, box, budget, {variant % 2 == 0, variant < 2});
      ASSERT_TRUE(answer.is_decided);
      ASSERT_EQ(answer.layout.has_value(), fits) << "seed " << seed << ", variant " << variant;
      const PackedList layout = answer.layout.value_or(PackedList{});
      ASSERT_TRUE(is_legal({pieces, box}, layout) && layout.size() == (fits ? pieces.size() : 0))
          << seed;
    }
  }
  EXPECT_GT(std::min(answers[0], answers[1]), 300);
}

TEST(Containment, IntervalsAndSweepAgreeBeyondTheReachOfBruteForce) {
  for (int seed = 0; seed < 150; ++seed) {
    Random random(seed);
    const std::vector<Piece> pieces = random_pieces(8, 16, seed % 2 == 0, random);
    const Coord width = random.between(16, 30);
    const Size box{width, total_area_of(pieces) * 104 / 100 / width + 1};
    Budget budget = Budget::of_work(100, 2, 1);
    ASSERT_EQ(contain(pieces, box, budget).layout.has_value(),
              contain(pieces, box, budget, {false, false}).layout.has_value())
        << seed;
  }
}

TEST(Exact, FindsTheLeastAreaThatBruteForceDoes) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const Constraints constraints{.rotate = seed % 2 == 0};
    const std::vector<Piece> pieces = random_pieces(2 + seed % 4, 5, constraints.rotate, random);
    Area least = total_area_of(pieces);
    const auto has_box = [&] {
      for (Coord width = 1; width <= least; ++width) {
        if (least % width == 0 && fits_by_brute_force(pieces, {width, least / width})) return true;
      }
      return false;
    };
    while (!has_box()) ++least;

    // Starting from a row of blocks leaves all the work to the exact search.
    std::vector<Size> sizes;
    Placement row;
    for (const Piece& piece : pieces)
      row.blocks.push_back({Rect::at({row.extent().right, 0}, sizes.emplace_back(piece.size))});
    const Design design = design_of(sizes);
    const Outcome outcome =
        improve_exactly({design, constraints, Objective::area}, Budget::of_work(100, 2, 1), {row});
    ASSERT_TRUE(outcome.optimal && check(design, constraints, outcome.placement).legal()) << seed;
    ASSERT_EQ(outcome.placement.extent().area(), least) << seed;
  }
}

Design squares(int count) {
  std::vector<Size> sizes;
  for (Coord side = 1; side <= count; ++side) sizes.push_back({side, side});
  return design_of(sizes);
}

TEST(Exact, ListsTheKnownOptimalBoxesOfSquares) {
  // OEIS A081287.
  const std::vector<std::vector<Size>> known{{{1, 1}},
                                             {{2, 3}},
                                             {{3, 5}},
                                             {{5, 7}},
                                             {{5, 12}},
                                             {{9, 11}},
                                             {{7, 22}, {11, 14}},
                                             {{14, 15}},
                                             {{15, 20}},
                                             {{15, 27}},
                                             {{19, 27}},
                                             {{23, 29}},
                                             {{22, 38}},
                                             {{23, 45}},
                                             {{23, 55}},
                                             {{27, 56}, {28, 54}},
                                             {{39, 46}},
                                             {{31, 69}}};
  for (int count = 1; count <= std::ssize(known); ++count) {
    const Design design = squares(count);
    const Constraints constraints;
    Problem problem(design, constraints, Objective::area);
    problem.wants_all_boxes = true;
    const Outcome outcome = place_exact(problem, Budget::of_work(100, 2, 1));
    EXPECT_TRUE(outcome.optimal);
    EXPECT_EQ(outcome.optimal_boxes, known[count - 1]) << count;
  }
}

TEST(Exact, OutOfWorkGivesAPackingAndAnHonestBound) {
  const Design design = squares(27);
  const Constraints constraints;
  const Outcome outcome =
      place_exact({design, constraints, Objective::area}, Budget::of_work(0.1, 2, 1));
  EXPECT_TRUE(check(design, constraints, outcome.placement).legal());
  EXPECT_FALSE(outcome.optimal);
  EXPECT_GE(outcome.lower_bound.value_or(0), design.block_area());
  EXPECT_LE(outcome.lower_bound.value_or(0), 47 * 148);
}

}  // namespace
}  // namespace quoin::testing
