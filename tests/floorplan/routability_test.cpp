#include "floorplan/metrics/routability.hpp"

#include <gmock/gmock.h>

#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

TEST(Routability, FindsAPocketOfKnownArea) {
  const Rect core{0, 0, 1600, 1600};
  const std::vector<Rect> walls{{300, 0, 400, 300}, {0, 200, 300, 300}};
  EXPECT_THAT(dead_pockets(core, walls),
              ::testing::ElementsAre(::testing::DoubleNear(300 * 200, 1)));
  EXPECT_THAT(dead_pockets(core, std::span(walls).first(1)), ::testing::IsEmpty());
}

TEST(Routability, SpreadsOneNetEvenlyOverItsBox) {
  TestChip chip({640, 640});
  chip.connect({chip.add_pad({100, 200}), chip.add_pad({300, 300})});
  const Routability found = routability(chip.design, {}, chip.constraints.frame(), {});
  const double density = (200.0 + 100) / (200 * 100);
  EXPECT_NEAR(found.wire_density[25 * 64 + 15], density, 1e-9);
  EXPECT_EQ(found.wire_density[25 * 64 + 31], 0);
  EXPECT_NEAR(found.peak_wire_density, density, 1e-9);
  EXPECT_NEAR(found.mean_wire_density * 640 * 640, 300, 1e-6);
}

}  // namespace
}  // namespace quoin::testing
