#include "placers/chip/macros/macro_placement.hpp"

#include <gmock/gmock.h>

#include "constraints/checker.hpp"
#include "floorplan/wirelength.hpp"
#include "placers/chip/macros/arrays.hpp"
#include "placers/chip/macros/identical_macros.hpp"
#include "placers/policy/placer.hpp"
#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

TEST(MacroPlacement, IdenticalMacrosChangePlacesToUncrossTheirNets) {
  TestChip chip({100, 10});
  chip.connect({chip.add_macro({10, 10}), chip.add_pad({100, 5})});
  chip.connect({chip.add_macro({10, 10}), chip.add_pad({0, 5})});
  Placement placement{{{{0, 0, 10, 10}}, {{90, 0, 100, 10}}}};
  reassign_places(chip.problem(), placement);
  EXPECT_EQ(hpwl(chip.design, placement), 10);
}

TEST(MacroPlacement, ScatteredMacrosBecomeAnArray) {
  TestChip chip({100, 100});
  Placement placement;
  for (const Point corner : {Point{2, 3}, Point{17, 1}, Point{1, 22}, Point{23, 18}}) {
    chip.add_macro({20, 20});
    placement.blocks.push_back({Rect::at(corner, {20, 20})});
  }
  Random random(1);
  EXPECT_EQ(in_arrays(chip.problem(), placement, random).extent(), (Rect{0, 0, 40, 40}));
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
