// Macro placements for Innovus and OpenLane, each with its own spelling of names.
#include "floorplan/names.hpp"
#include "flows/writers/text.hpp"
#include "flows/writers/tool_names.hpp"
#include "flows/writers/writers.hpp"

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
