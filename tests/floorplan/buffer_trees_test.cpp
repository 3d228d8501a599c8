#include "floorplan/netlist/buffer_trees.hpp"

#include <gmock/gmock.h>

#include "tests/support/chips.hpp"

namespace quoin::testing {
namespace {

struct BufferedChip : TestChip {
  BufferedChip() : TestChip({100, 100}) {}

  /// Returns its input and its output.
  std::pair<Pin, Pin> add_gate(const std::string& master_name) {
    Master master{.name = master_name, .kind = MasterClass::core};
    Pin input = add_cell({1, 1});
    Pin output = input;
    input.master_pin = master.pins.add({.name = "a", .direction = Direction::input});
    output.master_pin = master.pins.add({.name = "z", .direction = Direction::output});
    design.cells[input.cell()].master = chip->library.masters.add(master);
    return {input, output};
  }

  std::vector<int> roots(Buffering buffering = Buffering::to_come) const {
    const BufferTrees trees(design, buffering);
    std::vector<int> all;
    for (const NetId net : design.nets.ids()) all.push_back(trees.root_of(net).index());
    return all;
  }
};

TEST(BufferTrees, JoinsNetsThroughBuffersButNotThroughInverters) {
  BufferedChip chip;
  const auto [leaf_in, leaf_out] = chip.add_gate("sg13g2_buf_4");
  const auto [trunk_in, trunk_out] = chip.add_gate("CLKBUF_X1");
  const auto [inverter_in, inverter_out] = chip.add_gate("INV_X1");
  chip.connect({leaf_out, inverter_in});
  chip.connect({trunk_out, leaf_in});
  chip.connect({trunk_in, chip.add_gate("INV_X2").second});
  chip.connect({inverter_out, chip.add_pad({0, 0})});
  EXPECT_THAT(chip.roots(), ::testing::ElementsAre(2, 2, 2, 3));
  EXPECT_THAT(chip.roots(Buffering::done), ::testing::ElementsAre(0, 1, 2, 3));

  const BufferTrees trees(chip.design);
  std::vector<int> pins;
  trees.for_each_pin(NetId(2), [&](int pin) { pins.push_back(pin); });
  EXPECT_THAT(pins, ::testing::UnorderedElementsAre(1, 5));
  EXPECT_EQ(trees.driver_of(NetId(2)), 5);
}

TEST(BufferTrees, KeepsABufferThatClosesALoop) {
  BufferedChip chip;
  const auto [first_in, first_out] = chip.add_gate("buf");
  const auto [second_in, second_out] = chip.add_gate("buf");
  chip.connect({second_out, first_in});
  chip.connect({first_out, second_in});
  EXPECT_THAT(chip.roots(), ::testing::ElementsAre(0, 0));
}

TEST(BufferTrees, KeepsABufferBetweenNetsOfDifferentWeights) {
  BufferedChip chip;
  const auto [input, output] = chip.add_gate("buf");
  chip.connect({chip.add_pad({0, 0}), input});
  chip.connect({output, chip.add_pad({9, 9})});
  chip.design.nets[NetId(1)].weight = 5;
  EXPECT_THAT(chip.roots(), ::testing::ElementsAre(0, 1));
}

}  // namespace
}  // namespace quoin::testing
