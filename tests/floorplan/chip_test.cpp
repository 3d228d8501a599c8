#include <gmock/gmock.h>

#include "floorplan/metrics/wirelength.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

static_assert(!std::is_convertible_v<int, CellId> && !std::is_convertible_v<CellId, int>);
static_assert(!std::is_constructible_v<CellId, TerminalId>);

TEST(Ids, AnIdBeyondItsListBreaksAnInvariant) {
  IdVector<CellId, int> values;
  EXPECT_EQ(values[values.add(7)], 7);
  EXPECT_THROW(values[CellId(1)], std::logic_error);
  EXPECT_THROW(values[CellId()], std::logic_error);
}

TEST(ModuleTree, FollowsDividersThatAreNotEscaped) {
  ModuleTree tree;
  const ModuleId alu = tree.add_path_of("cpu/alu/g1", '/');
  const ModuleId cpu = tree.add_path_of("cpu/a\\/b", '/');
  EXPECT_EQ(tree.add_path_of("cpu/alu/g2", '/'), alu);
  EXPECT_EQ(tree.modules()[alu].name, "alu");
  EXPECT_EQ(tree.common_ancestor(alu, cpu), cpu);
  EXPECT_EQ(tree.common_ancestor(alu, tree.add_path_of("dma/g", '/')), ModuleTree::top);
}

TEST(Chip, APlacementCanMoveAnIoPin) {
  TestChip chip({100, 100});
  chip.connect({chip.add_pad({0, 0}), chip.add_pad({100, 50})});
  Placement placement;
  EXPECT_EQ(hpwl(chip.design, placement), 150);
  placement.terminals = {std::nullopt, PlacedTerminal{{0, 20}}};
  EXPECT_EQ(hpwl(chip.design, placement), 20);
}

TEST(Chip, ADefGivesMastersNamedPinsModulesAndRows) {
  Files files;
  files.hold("a.lef", R"(
    LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.3 0.2 ; END m1
    SITE s SIZE 1 BY 2 ; END s
    MACRO flop SIZE 4 BY 2 ;
      PIN ck DIRECTION INPUT ; USE CLOCK ; PORT LAYER m1 ; RECT 0 0 1 1 ; END END ck
      OBS LAYER m1 ; RECT 1 0 2 2 ; END
    END flop)");
  files.hold("a.def", R"(
    UNITS DISTANCE MICRONS 100 ;
    ROW a s 0 0 N DO 10 BY 1 STEP 100 0 ; ROW b s 0 200 FS DO 5 BY 1 STEP 100 0 ;
    COMPONENTS 1 ; - cpu/f flop ; END COMPONENTS
    NETS 1 ; - n ( cpu/f ck ) ; END NETS END DESIGN)");
  lef::Library library;
  lef::read_into(library, files.open("a.lef"));
  const Design design = Reading::on_exact_grid([&](Reading& reading) {
    return read_def_circuit(std::make_shared<DefOriginal>(files, "a.def"), library, reading).design;
  });
  const MasterPin& pin = *design.master_pin_of(design.pins[0]);
  EXPECT_EQ(std::tie(pin.name, pin.direction, pin.use),
            std::tuple("ck", Direction::input, PinUse::clock));
  const Cell& cell = design.cells[design.pins[0].cell()];
  EXPECT_EQ(design.chip->hierarchy.modules()[cell.module].name, "cpu");
  EXPECT_EQ(design.chip->library.masters[cell.master].obstructions[0].box,
            (Rect{100, 0, 200, 200}));
  EXPECT_EQ(design.chip->library.layers[pin.layer].pitch, 20);
  EXPECT_THAT(design.chip->floor.rows, ::testing::SizeIs(2));
}

}  // namespace
}  // namespace quoin::testing
