#include "placers/chip/macros/macro_placement.hpp"

#include <gmock/gmock.h>

#include "constraints/check/checker.hpp"
#include "constraints/check/chip_warnings.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "placers/chip/macros/lattice.hpp"
#include "placers/chip/macros/macro_wires.hpp"
#include "placers/policy/placer.hpp"
#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

TEST(MacroPlacement, IdenticalMacrosChangePlacesToUncrossTheirNets) {
  TestChip chip({100, 10});
  chip.connect({chip.add_macro({10, 10}), chip.add_pad({100, 5})});
  chip.connect({chip.add_macro({10, 10}), chip.add_pad({0, 5})});
  Placement placement{{{{0, 0, 10, 10}}, {{90, 0, 100, 10}}}};
  const Problem problem = chip.problem();
  const MultilevelNetlist netlist(problem);
  MacroWires(problem, netlist, netlist.start(0, placement.blocks)).reassign(placement.blocks);
  EXPECT_EQ(hpwl(chip.design, placement), 10);
}

TEST(MacroPlacement, ScatteredMacrosSnapToALattice) {
  TestChip chip({100, 100});
  Unit goals;
  for (const Point corner : {Point{2, 3}, Point{17, 1}, Point{1, 22}, Point{23, 18}})
    goals.push_back({chip.add_macro({20, 20}).index, {Rect::at(corner, {20, 20})}});
  Random random(1);
  const Problem problem = chip.problem();
  snap_to_lattice(problem, PinChannels(problem), {}, goals, random);
  for (int index = 0; const Member& goal : goals) {
    EXPECT_EQ(goal.placed.box.low(), (Point{20 * (index % 2), 20 * (index / 2)}));
    ++index;
  }
}

TEST(MacroPlacement, InsertionIsLegalAndLeavesNoSliver) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    TestChip chip({1000, 800});
    chip.add_layers(4, 1);
    chip.constraints.rules.push_back({Blockage{{{400, 300, 500, 400}}}});
    Unit goals;
    for (int macro = 0; macro < 15; ++macro) {
      const Size size{random.between(40, 150), random.between(40, 150)};
      goals.push_back({chip.add_macro(size).index,
                       {Rect::at({random.between(-50, 950), random.between(-50, 750)}, size)}});
    }
    const Problem problem = chip.problem();
    const PinChannels channels(problem);
    MacroLegalizer legalizer(problem, channels, Placement::empty_for(chip.design).blocks, {});
    ASSERT_TRUE(legalizer.insert_each(goals));
    EXPECT_TRUE(check(chip.design, chip.constraints, {legalizer.macros()}).legal()) << seed;
    EXPECT_THAT(chip_warnings(chip.design, chip.constraints, {legalizer.macros()}),
                ::testing::IsEmpty())
        << seed;
  }
}

TEST(MacroPlacement, EachMacroEndsOnTheSideOfItsPad) {
  TestChip chip({1000, 400});
  const std::vector<Pin> cells = chip.add_mesh(20, 10, 20);
  const std::array macros{chip.add_macro({150, 200}), chip.add_macro({160, 180})};
  for (int row = 0; row < 10; ++row) {
    for (const int side : {0, 1}) {
      chip.connect({macros[side], chip.add_pad({1000.0 * side, 200})});
      chip.connect({macros[side], cells[20 * row + 19 * side]});
    }
  }
  const Placement placed = run_placer("auto", chip.problem(), Budget::of_work(0.1, 2, 1)).placement;
  EXPECT_TRUE(check(chip.design, chip.constraints, placed).legal());
  EXPECT_LT(placed.blocks[0].box.right, placed.blocks[1].box.left);
  for (const PlacedBlock& cell : placed.cells)
    EXPECT_TRUE(chip.constraints.frame().contains(cell.box));
}

}  // namespace
}  // namespace quoin::testing
