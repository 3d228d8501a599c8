#include <gmock/gmock.h>

#include "constraints/check/overlaps.hpp"
#include "flows/commands/generate/generate.hpp"
#include "placers/common/parallel.hpp"
#include "placers/packing/corner/configuration.hpp"
#include "placers/packing/corner/corners.hpp"
#include "placers/packing/multibin/lower_bound.hpp"
#include "placers/packing/pems/pems.hpp"
#include "placers/packing/segments/segments.hpp"
#include "placers/packing/skyline/beam.hpp"
#include "placers/packing/skyline/skyline.hpp"
#include "tests/support/plain_packers.hpp"

namespace quoin::testing {
namespace {

Budget ample() {
  return Budget::of_work(100, 2, 1);
}

/// About as much area as the box has; every third with obstacles, and every fourth not turning.
struct RandomTask {
  explicit RandomTask(int seed, int most_pieces = 24) : random(seed) {
    const auto count = static_cast<int>(random.between(1, most_pieces));
    pieces = random_pieces(count, 14, seed % 4 != 0, random);
    const Coord width = random.between(8, 45);
    box = {width, 8 + 50 * count / width};
    if (seed % 3 == 0)
      obstacles = {Rect::at({random.between(0, 2), random.between(0, 2)}, {2, 3}),
                   Rect::at({width - 3, 5}, {3, 2})};
  }
  BoxTask task() const { return {pieces, box, obstacles}; }

  Random random;
  std::vector<Piece> pieces;
  Size box;
  std::vector<Rect> obstacles;
};

TEST(Packers, AreAlwaysLegal) {
  Area packed = 0;
  Area room = 0;
  for (int seed = 0; seed < 300; ++seed) {
    const RandomTask made(seed, 60);
    const BoxTask task = made.task();
    const BoxTask open{task.pieces, task.box};
    for (const PackedList& layout : {pack_a0(task, ample()).layout, pack_mera(task, ample()).layout,
                                     pack_by_segments(task), pack_borders_first(task)}) {
      ASSERT_TRUE(is_legal(task, layout)) << seed;
      packed += area_of(layout);
      room += task.box.area();
    }
    ASSERT_TRUE(is_legal(open, fill_by_skyline(open, Budget::of_work(1e-3, 1, seed)).layout))
        << seed;
  }
  EXPECT_GT(packed, room * 2 / 3);
}

TEST(Beam, PacksEveryPieceLegallyOrNone) {
  int fits = 0;
  for (int seed = 0; seed < 300; ++seed) {
    const RandomTask made(seed, most_beam_pieces);
    const BoxTask task{made.pieces, made.box};
    const PackedList layout = fit_by_beam(task, {.width = 1 + seed % 20}, ample()).layout;
    ASSERT_TRUE(is_legal(task, layout)) << seed;
    ASSERT_TRUE(layout.empty() || layout.size() == made.pieces.size()) << seed;
    fits += layout.empty() ? 0 : 1;
  }
  EXPECT_GT(fits, 50);
}

TEST(Beam, PutsCutUpBoxesTogetherAgain) {
  for (int seed = 0; seed < 20; ++seed) {
    const Size box = seed % 2 == 0 ? Size{40, 70} : Size{70, 40};
    const std::vector<Piece> pieces = pieces_of(random_tiling(box, 14, 2, seed), seed % 4 < 2);
    const PackedList layout = fit_by_beam({pieces, box}, {.width = 2000}, ample()).layout;
    ASSERT_TRUE(is_legal({pieces, box}, layout)) << seed;
    ASSERT_EQ(area_of(layout), box.area()) << seed;
  }
}

TEST(A0, AlwaysTakesTheHighestDegreeThereIs) {
  for (int seed = 0; seed < 60; ++seed) {
    const RandomTask made(seed, 14);
    Configuration configuration(made.task());
    while (true) {
      const auto action = configuration.best_action();
      const auto highest = plain_highest_degree(made.task(), configuration.layout());
      ASSERT_EQ(action.has_value(), highest.has_value()) << seed;
      if (!action || !highest) break;
      ASSERT_NEAR(action->degree, *highest, 1e-9) << seed;
      configuration.apply(*action);
    }
  }
}

TEST(A0, BreaksTiesTowardsTheLowerLeft) {
  const std::vector<Piece> pieces = pieces_of({{4, 4}}, false);
  EXPECT_EQ(pack_a0({pieces, {10, 10}}, ample()).layout.at(0).box, (Rect{0, 0, 4, 4}));
}

TEST(A1, BeatsA0WithTheSameResultOnAnyNumberOfThreads) {
  Area gained = 0;
  for (int seed = 0; seed < 8; ++seed) {
    const std::vector<Piece> pieces = pieces_of(random_tiling({30, 30}, 18, 2, seed), true);
    const BoxTask task{pieces, {30, 30}};
    PackedList serial;
    with_threads(1, [&] { serial = pack_a1(task, Budget::of_work(100, 1, 1)).layout; });
    ASSERT_EQ(pack_a1(task, Budget::of_work(100, 4, 1)).layout, serial);
    ASSERT_TRUE(is_legal(task, serial));
    ASSERT_GE(area_of(serial), area_of(pack_a0(task, ample()).layout));
    gained += area_of(serial) - area_of(pack_a0(task, ample()).layout);
  }
  EXPECT_GT(gained, 0);
}

TEST(Pems, PlainTunedAndKernelsGiveTheSameLayout) {
  for (int seed = 0; seed < 400; ++seed) {
    const RandomTask made(seed);
    const PackedList plain = plain_pems(made.task());
    ASSERT_TRUE(is_legal(made.task(), plain)) << seed;
    ASSERT_EQ(pack_pems(made.task(), ample()).layout, plain) << seed;
    const int threads = seed % 20 == 0 ? 96 : 1 + seed % 7;
    ASSERT_EQ(pems_kernels_on_host(made.task(), threads, seed % 5 == 0 ? 0 : 10'000), plain)
        << seed;
  }
}

TEST(Pems, GivesTheSameLayoutWhenTheBoardIsTooLargeForBits) {
  constexpr Coord scale = 1'000'003;
  const auto scaled = [](const Rect& box) {
    return Rect{box.left * scale, box.bottom * scale, box.right * scale, box.top * scale};
  };
  for (int seed = 0; seed < 60; ++seed) {
    RandomTask made(seed);
    PackedList expected = plain_pems(made.task());
    PackedList expected_mera = pack_mera(made.task(), ample()).layout;
    for (PackedList* layout : {&expected, &expected_mera}) {
      for (Packed& packed : *layout) packed.box = scaled(packed.box);
    }
    for (Piece& piece : made.pieces) piece.size = scaled(Rect::at({}, piece.size)).size();
    std::ranges::transform(made.obstacles, made.obstacles.begin(), scaled);
    made.box = scaled(Rect::at({}, made.box)).size();
    ASSERT_EQ(pack_pems(made.task(), ample()).layout, expected) << seed;
    ASSERT_EQ(pems_kernels_on_host(made.task(), 4, 10'000), expected) << seed;
    ASSERT_EQ(pack_mera(made.task(), ample()).layout, expected_mera) << seed;
  }
}

TEST(Pems, GivesTheSameLayoutOnAGpu) {
  if (const std::string problem = cuda::device_problem(); !problem.empty())
    GTEST_SKIP() << "no GPU: " << problem;
  for (int seed = 0; seed < 200; ++seed) {
    const RandomTask made(seed, 60);
    ASSERT_EQ(pack_pems_on_device(made.task(), ample()).layout, plain_pems(made.task())) << seed;
  }
}

TEST(Pems, GoesOnWithTheCpuWhenTheGpuFails) {
  const RandomTask made(1, 60);
  DeviceFailure failure;
  EXPECT_EQ(pack_pems_anywhere(made.task(), ample(), failure).layout, plain_pems(made.task()));
  EXPECT_EQ(failure.cause().empty(), cuda::device_problem().empty());
}

TEST(Segments, PutsTheLargestInTheCornersWhenAsked) {
  const std::vector<Piece> pieces = pieces_of({{5, 5}, {4, 4}, {3, 3}, {2, 2}, {1, 1}}, false);
  const PackedList layout = pack_borders_first({pieces, {20, 20}});
  EXPECT_EQ(layout.at(1).box, (Rect{16, 0, 20, 4}));
  EXPECT_EQ(layout.at(2).box, (Rect{17, 17, 20, 20}));
  EXPECT_EQ(layout.at(3).box, (Rect{0, 18, 2, 20}));
}

TEST(StackCleanly, AcceptsASweepAndNeverAnOverlap) {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const std::vector<Piece> pieces = random_pieces(60, 90, true, random);
    std::vector<Rect> boxes;
    for (const Packed& packed : pack_by_segments({pieces, {300, 10'000}}))
      boxes.push_back(packed.box);
    ASSERT_TRUE(stack_cleanly(boxes, 300)) << seed;
    Rect& box = boxes[random.below(60)];
    box = box.moved({random.between(-1, 1), random.between(-1, 1)});
    ASSERT_TRUE(!stack_cleanly(boxes, 300) || overlapping_pairs(boxes, 1).empty()) << seed;
  }
}

TEST(LeastBins, NeverExceedsWhatIsKnownToSuffice) {
  for (int seed = 0; seed < 100; ++seed) {
    std::vector<Size> sizes;
    for (int bin = 0; bin < 3; ++bin)
      std::ranges::copy(random_tiling({20, 12}, 2 + seed % 6, 1, 3 * seed + bin),
                        std::back_inserter(sizes));
    ASSERT_EQ(least_bins(pieces_of(sizes, seed % 2 == 0), {20, 12}), 3) << seed;
  }
  EXPECT_EQ(least_bins(pieces_of(std::vector<Size>(5, {6, 6}), true), {10, 10}), 5);
}

}  // namespace
}  // namespace quoin::testing
