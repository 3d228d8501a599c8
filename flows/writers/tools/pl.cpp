#include "floorplan/support/names.hpp"
#include "flows/text/text.hpp"
#include "flows/writers/common/formats.hpp"

namespace quoin {
namespace {

/// A line that starts with # would be a comment.
std::string pl_name(const std::string& name) {
  return (name.starts_with('#') ? "\\" : "") + as_one_word(name);
}

}  // namespace

std::string to_pl(const Result& result) {
  const Design& design = result.design;
  const Units& units = design.units;
  Text text;
  text.line("UCLA pl 1.0\n");
  for (int block = 0; block < design.block_count(); ++block) {
    const PlacedBlock& placed = result.placement().blocks[block];
    if (!placed.placed) continue;
    text.add("{}\t{}\t{}", pl_name(design.blocks[block].name), units.text(placed.box.left),
             units.text(placed.box.bottom));
    if (design.blocks[block].soft) {
      text.add("\tDIMS = ({}, {})", units.text(placed.box.width()),
               units.text(placed.box.height()));
    }
    text.line("\t: {}{}", name_of(placed.orient),
              design.blocks[block].fixed || design.chip ? " /FIXED" : "");
  }
  for (const CellId cell : result.placement().cells.ids()) {
    const PlacedBlock& placed = result.placement().cells[cell];
    if (!placed.placed) continue;
    text.line("{}\t{}\t{}\t: {}{}", pl_name(design.cells[cell].name), units.text(placed.box.left),
              units.text(placed.box.bottom), name_of(placed.orient),
              design.cells[cell].fixed ? " /FIXED" : "");
  }
  for (const Terminal& terminal : design.terminals) {
    if (!terminal.position) continue;
    const RealPoint corner = *terminal.position - Rect::at({}, terminal.size).center();
    text.line("{}\t{:.12g}\t{:.12g}\t: N", pl_name(terminal.name), units.to_input(corner.x),
              units.to_input(corner.y));
  }
  return text.take();
}

}  // namespace quoin
