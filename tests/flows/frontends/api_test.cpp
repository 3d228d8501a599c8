// Written against the public headers alone, so it is also what later releases must keep compiling.
#include <gmock/gmock.h>

#include "quoin/quoin.hpp"

namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

quoin::Job three_squares() {
  quoin::Job job;
  job.set_design(
      {.blocks = {{"a", 6, 6}, {"b", 6, 6}, {"c", 6, 6}}, .nets = {{"n", {{"a"}, {"c"}}}}});
  return job;
}

TEST(Api, ArgumentsSpellTheirValuesAsTheCommandLineDoes) {
  const quoin::Arguments all{{"", 3},
                             {"", 0.25},
                             {"", true},
                             {"", "a"},
                             {"", std::string("b")},
                             {"", std::filesystem::path("c")},
                             {"", 9, 1.5},
                             {"", UINT64_MAX}};
  std::vector<std::string> values(all.size());
  std::ranges::transform(all, values.begin(), &quoin::Argument::value);
  EXPECT_THAT(values,
              ElementsAre("3", "0.25", "true", "a", "b", "c", "9x1.5", "18446744073709551615"));
}

TEST(Api, PlacesUnderRules) {
  quoin::Job job = three_squares();
  job.constrain("fixed", {{"blocks", "b"}, {"x", 12}, {"y", 0}});
  const quoin::Floorplan plan = job.place({{"outline", 18, 6}, {"effort", 1}});
  EXPECT_TRUE(plan.legal());
  EXPECT_EQ(plan.blocks().at(1).x, 12);
  EXPECT_THAT(
      (std::array{plan.width(), plan.height(), plan.area(), plan.density_percent(), plan.hpwl()}),
      ElementsAre(18, 6, 108, 100, 6));
  EXPECT_THAT(plan.text("def"), HasSubstr("COMPONENTS 3"));
}

TEST(Api, ListsWhatIsLeftOver) {
  EXPECT_EQ(three_squares().pack({{"bin", 12, 6}}).unplaced().size(), 1);
}

TEST(Api, ARefusedRuleIsNotKept) {
  quoin::Job job = three_squares();
  job.constrain("cluster", {{"blocks", "a b"}});
  EXPECT_THAT(
      [&] {
        job.constrain("halo", {{"blocks", "d"}});
      },
      ThrowsMessage<quoin::BadInput>(HasSubstr("<rules>:2: error: 'd' matches no block")));
  EXPECT_TRUE(job.place({{"effort", 1}}).legal());
  EXPECT_THROW(quoin::Job().place(), quoin::BadInput);
}

TEST(Api, AnIllegalPlacementComesOnlyAsAnException) {
  try {
    three_squares().pack({{"outline", 17, 11}});
    FAIL();
  } catch (const quoin::NoPlacement& failure) {
    EXPECT_EQ(failure.attempt().value().violations().at(0).kind, "outline");
  }
  EXPECT_THROW(three_squares().pack({{"outline", 6, 6}}), quoin::NoPlacement);
}

TEST(Api, HooksCanStopARun) {
  quoin::DesignLists lists;
  for (int side = 1; side <= 40; ++side) lists.blocks.push_back({"", 1.0 * side, 1.0 * side});
  quoin::Job job;
  job.set_design(lists);
  const std::stop_source stop;
  const quoin::Hooks hooks{
      .on_progress = [&](const quoin::SearchProgress&) { stop.request_stop(); },
      .stop = stop.get_token()};
  EXPECT_THAT(job.pack({{"time", 60}}, hooks).summary(), HasSubstr("interrupted"));
}

}  // namespace
