// A placement as a constraint file. Deleting a line frees that block for the next run.
#include <sstream>

#include "floorplan/chip/ring_layout.hpp"
#include "flows/text/xml.hpp"
#include "flows/writers/common/formats.hpp"
#include "parsers/rules/constraint_file.hpp"

namespace quoin {

std::string to_constraints(const Result& result) {
  const Units& units = result.design.units;
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("constraints");
  root.append_attribute("version") = constraint_version;
  const auto set_size = [&](pugi::xml_node node, Size size) {
    set(node, "width", units.text(size.width));
    set(node, "height", units.text(size.height));
  };
  if (result.constraints.outline && !result.design.chip && !result.locked)
    set_size(root.append_child("outline"), result.constraints.outline->size());
  for (int index = 0; index < result.design.block_count(); ++index) {
    const Block& block = result.design.blocks[index];
    const PlacedBlock& placed = result.placement().blocks[index];
    if (!placed.placed || block.fixed ||
        (result.locked && std::ranges::count(*result.locked, index) == 0))
      continue;
    std::string pattern = printable(block.name);
    std::ranges::replace(pattern, ' ', '?');  // a space would part two names
    // No rule fixes a notch, so such a block is held to its box and cut from that again.
    const bool is_l_shaped = result.placement().has_notch(index);
    const pugi::xml_node rule = root.append_child(is_l_shaped ? "region" : "fixed");
    set(rule, "blocks", pattern);
    set(rule, "x", units.text(placed.box.left));
    set(rule, "y", units.text(placed.box.bottom));
    if (is_l_shaped) {
      set(root.append_child("l-shape"), "blocks", pattern);
    } else {
      set(rule, "orient", std::string(name_of(placed.orient)));
    }
    if (block.is_outside_core) set(rule, "outside-core", "true");
    if (block.soft) set_size(rule, placed.box.size());
  }
  for (int side = 0;
       const std::vector<CellId>& pads : pads_by_side(result.design, result.placement())) {
    for (const CellId pad :
         has_open_ring(result.design) && !result.locked ? pads : std::vector<CellId>()) {
      const Rect& box = result.placement().cells[pad].box;
      const pugi::xml_node rule = root.append_child("pads");
      set(rule, "names", printable(result.design.cells[pad].name));
      set(rule, "side", std::string(ring_side_names[side]));
      set(rule, "from", units.text(box.low()[along_side(side)]));
      set(rule, "to", units.text(box.high()[along_side(side)]));
    }
    ++side;
  }
  std::ostringstream out;
  document.save(out, "  ", pugi::format_indent | pugi::format_no_declaration);
  return out.str();
}

}  // namespace quoin
