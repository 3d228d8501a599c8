// Macro placements for OpenROAD, Innovus and OpenLane, each with its own spelling of names.
#include "floorplan/names.hpp"
#include "flows/writers/text.hpp"
#include "flows/writers/writers.hpp"

namespace quoin {
namespace {

/// One Tcl word that evaluates to `text` and runs nothing. Braces keep it readable, where they can.
std::string tcl_word(std::string_view text) {
  if (text.find_first_of("{}\n\r") == std::string_view::npos && !text.ends_with('\\'))
    return fmt::format("{{{}}}", text);
  std::string word;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ') {
      word += fmt::format("\\{:03o}", code);
    } else {
      if (code < 0x80 && std::isalnum(code) == 0) word += '\\';
      word += letter;
    }
  }
  return word;
}

/// Older releases lack some commands, and the macros should be placed all the same.
std::string tolerantly(const std::string& command) {
  return "quoin_optional " + command;
}

constexpr std::string_view optional_procedure =
    "proc quoin_optional {args} {\n"
    "  if {[catch {uplevel 1 $args} message]} { puts stderr \"warning: [lindex $args 0]: "
    "$message\" }\n"
    "}";

bool is_to_be_placed(const Result& result, int block) {
  return result.placement().blocks[block].placed &&
         !(result.def && result.design.blocks[block].fixed);
}

std::string pair_text(const Units& units, Point point) {
  return units.text(point.x) + " " + units.text(point.y);
}

}  // namespace

std::string to_openroad(const Result& result) {
  const Design& design = result.design;
  Text text;
  text.line("# Macro placement by Quoin, for OpenROAD. Lengths are in microns.");
  for (int block = 0; block < design.block_count(); ++block) {
    if (!is_to_be_placed(result, block)) continue;
    const PlacedBlock& placed = result.placement().blocks[block];
    text.line("place_macro -macro_name {} -location {{{}}} -orientation {} -exact",
              tcl_word(design.blocks[block].name), pair_text(design.units, placed.box.low()),
              openroad_name_of(placed.orient));
  }
  text.line("\n# With every macro fixed, the flow makes no blockages around them.\n{}",
            optional_procedure);
  const std::vector<Rect> footprints =
      occupied_boxes(design, result.constraints, result.placement());
  for (const Rect& footprint : std::span(footprints).first(design.blocks.size())) {
    const Rect box = intersection(footprint, result.constraints.frame());
    if (!box.has_area()) continue;
    text.line("{}", tolerantly(fmt::format("create_blockage -region {{{} {}}}",
                                           pair_text(design.units, box.low()),
                                           pair_text(design.units, box.high()))));
  }
  return text.take();
}

std::string to_innovus(const Result& result) {
  const Design& design = result.design;
  const std::vector<Margins> halos = halos_of(design, result.constraints);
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
    if (placed.placed)
      text.line("{} {} {}", as_one_word(result.design.blocks[block].name),
                pair_text(result.design.units, placed.box.low()), name_of(placed.orient));
  }
  return text.take();
}

}  // namespace quoin
