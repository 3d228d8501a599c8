#include "tests/support/chips.hpp"

namespace quoin::testing {

TestChip::TestChip(Size core) {
  constraints.outline = chip->floor.die = Rect::at({}, core);
  chip->floor.rows = {chip->floor.die};
  design.chip = chip;
}

void TestChip::add_layers(int count, Coord pitch) {
  for (int layer = 0; layer < count; ++layer)
    chip->library.layers.add(
        {"m" + std::to_string(layer), both_axes[1 - layer % 2], pitch, pitch / 2});
  chip->floor.tracks.resize(count);
}

Pin TestChip::add_macro(Size size) {
  design.blocks.push_back({"m" + std::to_string(design.blocks.size()), size});
  return {Owner::block, design.block_count() - 1};
}

Pin TestChip::add_cell(Size size) {
  return {Owner::cell, design.cells.add({"c" + std::to_string(design.cells.size()), size}).index()};
}

Pin TestChip::add_pad(RealPoint position) {
  return {Owner::terminal,
          design.terminals.add({"p" + std::to_string(design.terminals.size()), position}).index()};
}

std::vector<Pin> TestChip::add_mesh(int columns, int rows, Coord side) {
  std::vector<Pin> cells;
  for (int index = 0; index < columns * rows; ++index) {
    cells.push_back(add_cell({side, side}));
    if (index % columns > 0) connect({cells[index - 1], cells[index]});
    if (index >= columns) connect({cells[index - columns], cells[index]});
  }
  return cells;
}

}  // namespace quoin::testing
