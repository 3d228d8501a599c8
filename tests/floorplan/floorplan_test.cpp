#include <gmock/gmock.h>

#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/support/names.hpp"
#include "tests/support/designs.hpp"

namespace quoin::testing {
namespace {

TEST(Orientation, MovesAPointAsDefSays) {
  // The point (1, 2) of a 10 x 6 macro, from the lower left of the oriented box.
  const std::vector<std::pair<std::string, RealPoint>> expected{
      {"N", {1, 2}}, {"S", {9, 4}}, {"FN", {9, 2}}, {"FS", {1, 4}},
      {"W", {4, 1}}, {"E", {2, 9}}, {"FW", {2, 1}}, {"FE", {4, 9}}};
  for (const auto& [name, point] : expected) {
    const Orient orient = orient_named(name).value();
    const Rect box = Rect::at({}, oriented(Size{10, 6}, orient));
    EXPECT_EQ(box.center() + oriented(RealPoint{1 - 5, 2 - 3}, orient), point) << name;
    EXPECT_EQ(orient_named(openroad_name_of(orient)), orient);
  }
}

TEST(Orientation, TurnsMarginsWithTheBlock) {
  const Margins margins{1, 2, 3, 4};
  for (const Orient orient : all_orients) {
    Bounds corners;
    corners.add(oriented(RealPoint{-1, -2}, orient));
    corners.add(oriented(RealPoint{3, 4}, orient));
    const Rect halo = grown(Rect{}, oriented(margins, orient));
    EXPECT_EQ(to_real(halo.low()), corners.low);
    EXPECT_EQ(to_real(halo.high()), corners.high);
  }
}

TEST(SoftShape, EveryShapeItOffersIsOneItAdmits) {
  Random random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    const double lowest = 0.1 + 2 * random.unit();
    const SoftShape soft(random.between(400, 1'000'000), lowest,
                         lowest * (random.coin() ? 1 : 1.3 + 5 * random.unit()));
    const Size size = soft.with(random.coin() ? Axis::x : Axis::y, random.between(0, 3000));
    ASSERT_TRUE(soft.admits(size)) << soft.area() << " " << size.width << "x" << size.height;
    ASSERT_LE(size.area(), soft.area() + 4 * size.longer());
  }
}

TEST(Wirelength, CountsWeightsOffsetsAndOrientation) {
  Design design = design_of({{10, 4}, {2, 2}});
  design.terminals = {{"pad", RealPoint{0, 20}}, {"floating"}};
  design.add_net(
      "a", std::vector<Pin>{{Owner::block, 0, {5, 0}}, {Owner::terminal, 0}, {Owner::terminal, 1}},
      2);
  design.add_net("b", std::vector<Pin>{{Owner::block, 0}, {Owner::block, 1}});
  const Placement placement{{{{0, 0, 4, 10}, Orient::W}, {{4, 0, 6, 2}}}};
  EXPECT_EQ(hpwl(design, placement), 2 * (2 + 10) + (3 + 4));
}

TEST(Names, BracketsAreNotWildcards) {
  EXPECT_TRUE(matches_pattern("ram[0]/bank", "ram[?]*"));
  EXPECT_TRUE(matches_pattern("aXbXc", "a*c*"));
  EXPECT_FALSE(matches_pattern("ram0", "ram[0]"));
  EXPECT_FALSE(matches_pattern("ab", "a?b"));
}

TEST(Names, OnlyCloseNamesAreSuggested) {
  const std::array known{"bk9d", "clock"};
  EXPECT_EQ(did_you_mean("bk9e", known), " (did you mean 'bk9d'?)");
  EXPECT_EQ(did_you_mean("memory", known), "");
}

}  // namespace
}  // namespace quoin::testing
