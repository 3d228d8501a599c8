// Macro placements for Innovus and OpenLane, each with its own spelling of names.
#include "floorplan/support/names.hpp"
#include "flows/text/text.hpp"
#include "flows/text/tool_names.hpp"
#include "flows/writers/common/formats.hpp"
#include "flows/writers/def/fences.hpp"

namespace quoin {
namespace {

/// Older releases lack some commands, and the macros should be placed all the same.
std::string tolerantly(const std::string& command) {
  return "quoin_optional " + command;
}

constexpr std::string_view optional_procedure =
    "proc quoin_optional {args} {\n"
    "  if {[catch {uplevel 1 $args} message]} { puts stderr \"warning: [lindex $args 0]: "
    "$message\" }\n"
    "}";

void add_innovus_objects(const Result& result, Text& text) {
  const Design& design = result.design;
  const auto corners = [&](const Rect& box) {
    return pair_text(design.units, box.low()) + " " + pair_text(design.units, box.high());
  };
  for (const auto& [rule, origin] : keep_outs_of(result.constraints)) {
    text.line(
        "createPlaceBlockage -box {{{}}} -type {}", corners(rule->boxes[0]),
        rule->admits_cells ? fmt::format("partial -density {:.4g}", 100 * rule->density) : "hard");
    for (const LayerId layer : rule->layers)
      text.line("createRouteBlk -box {{{}}} -layer {}", corners(rule->boxes[0]),
                tcl_word(design.chip->library.layers[layer].name));
  }
  for (const WrittenFence& fence : fences_of(result)) {
    const std::string group = tcl_word(unescaped(fence.name));
    text.line("createInstGroup {} -fence {}", group, corners(fence.box));
    for (const std::string_view name : fence.member_names(design))
      text.line("addInstToInstGroup {} {}", group, tcl_word(unescaped(name)));
  }
}

}  // namespace

std::string to_innovus(const Result& result) {
  const Design& design = result.design;
  const std::vector<Margins> halos = halos_of(design, result.constraints, KeptAway::cells);
  Text text;
  text.line("# Macro placement by Quoin, for Innovus. Lengths are in microns.\n{}",
            optional_procedure);
  for (int block = 0; block < design.block_count(); ++block) {
    if (!is_to_be_placed(result, block)) continue;
    const PlacedBlock& placed = result.placement().blocks[block];
    const std::string name = tcl_word(unescaped(design.blocks[block].name));
    const std::string_view orient = placed.orient == Orient::FW   ? "MX90"
                                    : placed.orient == Orient::FE ? "MY90"
                                                                  : openroad_name_of(placed.orient);
    text.line("placeInstance {} {} {} -fixed", name, pair_text(design.units, placed.box.low()),
              orient);
    if (const Margins& halo = halos[block]; halo != Margins{}) {
      text.line("{}",
                tolerantly(fmt::format("addHaloToBlock {} {} {}",
                                       pair_text(design.units, {halo.left, halo.bottom}),
                                       pair_text(design.units, {halo.right, halo.top}), name)));
    }
  }
  add_innovus_objects(result, text);
  return text.take();
}

std::string to_openlane(const Result& result) {
  Text text;
  for (int block = 0; block < result.design.block_count(); ++block) {
    const PlacedBlock& placed = result.placement().blocks[block];
    if (is_to_be_placed(result, block))
      text.line("{} {} {}", instance_name(result, block),
                pair_text(result.design.units, placed.box.low()), name_of(placed.orient));
  }
  return text.take();
}

}  // namespace quoin
