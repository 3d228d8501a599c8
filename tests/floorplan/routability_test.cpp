#include "floorplan/metrics/routability.hpp"

#include <gmock/gmock.h>

#include "placers/common/random.hpp"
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

TEST(Routability, WireDensityEqualsThatOfVisitingEveryBin) {
  const BinGrid grid({0, 0, 700, 500}, 7, 10);
  Random random(1);
  WireDensity wires(grid);
  std::vector<double> plain(grid.size());
  for (int net = 0; net < 50; ++net) {
    const RealPoint low{400 * random.unit(), 300 * random.unit()};
    const RealPoint size{50 + 250 * random.unit(), 25 + 175 * random.unit()};
    wires.add({low, low + size}, net);
    grid.for_each_bin(low, low + size,
                      [&](int bin, double share) { plain[bin] += share * net / size.x / size.y; });
  }
  EXPECT_THAT(wires.by_bin(), ::testing::Pointwise(::testing::DoubleNear(1e-12), plain));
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
