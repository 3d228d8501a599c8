// A script that applies a placement to the design that OpenROAD has loaded, whatever state its
// macros are in.
#include <numeric>
#include <set>

#include "constraints/check/overlaps.hpp"
#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/support/names.hpp"
#include "flows/text/text.hpp"
#include "flows/text/tool_names.hpp"
#include "flows/writers/common/formats.hpp"
#include "flows/writers/def/attached_blockages.hpp"
#include "flows/writers/def/fences.hpp"
#include "flows/writers/def/pad_ring.hpp"
#include "script_files.hpp"

namespace quoin {
namespace {

/// For each block, whether place_macro takes it. That refuses all but CLASS BLOCK, sees only
/// bounding boxes, reads microns as 32-bit floats, and holds a macro to the core before it turns
/// it.
std::vector<bool> suits_place_macro(const Result& result) {
  constexpr double exact_microns = 2000;
  std::vector<Rect> boxes;
  std::vector<bool> suits;
  for (int block = 0; const PlacedBlock& placed : result.placement().blocks) {
    const Master* master = result.design.master_of(block++);
    const Coord farthest =
        std::max({-placed.box.left, -placed.box.bottom, placed.box.right, placed.box.top});
    boxes.push_back(placed.placed ? placed.box : Rect{});
    suits.push_back(
        (master == nullptr || master->kind == MasterClass::block) &&
        result.design.units.to_input(static_cast<double>(farthest)) < exact_microns &&
        result.die().contains(placed.box) && !result.design.blocks[block - 1].is_outside_core &&
        (!is_turned(placed.orient) ||
         result.constraints.frame().contains(Rect::at(placed.box.low(), placed.shape()))));
  }
  for (const auto& [a, b] : overlapping_pairs(boxes, most_overlaps_listed))
    suits[a] = suits[b] = false;
  return suits;
}

void call_on_all(std::string_view procedure, const Result& result, const std::vector<int>& blocks,
                 Text& text) {
  if (blocks.empty()) return;
  text.line("quoin_script::{} {{", procedure);
  for (const int block : blocks) text.line("  {}", tcl_word(instance_name(result, block)));
  text.line("}}");
}

void place_macros(const Result& result, Text& text) {
  std::vector<int> blocks;
  for (int block = 0; block < result.design.block_count(); ++block) {
    if (is_to_be_placed(result, block)) blocks.push_back(block);
  }
  call_on_all("unplace", result, blocks, text);
  const std::vector<bool> suits = suits_place_macro(result);
  for (const int block : blocks) {
    const PlacedBlock& placed = result.placement().blocks[block];
    text.line(
        fmt::runtime(suits[block]
                         ? "place_macro -macro_name {} -location {{{}}} -orientation {} -exact"
                         : "quoin_script::place {} {} {}"),
        tcl_word(instance_name(result, block)), pair_text(result.design.units, placed.box.low()),
        openroad_name_of(placed.orient));
  }
}

void place_pins(const Result& result, Text& text) {
  const Units& units = result.design.units;
  for (const auto& [terminal, pin] : result.placed_pins()) {
    const Rect shape = pin_shape(*result.design.chip, pin);
    const std::string name = name_in_tool(result, result.design.terminals[terminal].name);
    // place_pin takes a name for a pattern.
    text.line(
        fmt::runtime(name.find_first_of("*?\\\"{}") == std::string::npos && !name.starts_with('-')
                         ? "place_pin -pin_name {} -layer {} -location {{{}}} -pin_size {{{}}}"
                         : "quoin_script::place_pin {} {} {} {}"),
        tcl_word(name), tcl_word(result.design.chip->library.layers[pin.layer].name),
        pair_text(units, on_grid(shape.center())), pair_text(units, shape.high() - shape.low()));
  }
}

std::string region_text(const Units& units, const Rect& box) {
  return fmt::format("{{{} {}}}", pair_text(units, box.low()), pair_text(units, box.high()));
}

void make_floor(const Result& result, const NewFloor& floor, Text& text) {
  const Units& units = result.design.units;
  // The new rows would be cut around whatever an earlier run has left.
  std::vector<int> blocks(result.design.blocks.size());
  std::iota(blocks.begin(), blocks.end(), 0);
  call_on_all("unplace", result, blocks, text);
  call_on_all("remove_blockages", result, blocks, text);
  text.line("quoin_script::remove_tracks");
  const bool is_polygon = floor.die.size() > 1;
  const auto area_text = [&](const std::vector<Rect>& parts) {
    if (!is_polygon) return region_text(units, parts[0]);
    std::vector<std::string> corners;
    for (const Point corner : corners_of(parts)) corners.push_back(pair_text(units, corner));
    return fmt::format("{{{}}}", fmt::join(corners, " "));
  };
  text.line("initialize_floorplan -die_area {} -core_area {} -site {}", area_text(floor.die),
            area_text(floor.core), tcl_word(floor.site));
  for (const auto& [layer, offset, pitch] : floor.tracks)
    text.line("make_tracks {} -x_offset {} -x_pitch {} -y_offset {} -y_pitch {}", tcl_word(layer),
              units.text(offset.x), units.text(pitch.x), units.text(offset.y), units.text(pitch.y));
}

void make_fence(const Result& result, const WrittenFence& fence, Text& text) {
  const Design& design = result.design;
  text.line("quoin_script::fence {} {} {{", tcl_word(fence.name),
            region_text(design.units, fence.box));
  for (const std::string_view name : fence.member_names(design))
    text.line("  {}", tcl_word(name_in_tool(result, name)));
  text.line("}}");
  text.line("quoin_script::shield {}", region_text(design.units, fence.box));
}

/// OpenROAD's global placer does not spread the cells of a group, so they need a start.
void place_cells(const Result& result, Text& text) {
  const auto& cells = result.placement().cells;
  text.line("# Go on with global_placement -incremental, which keeps fenced cells where they are.");
  text.line("quoin_script::place_cells {{");
  for (const CellId cell : cells.ids()) {
    if (cells[cell].placed && !result.design.cells[cell].fixed)
      text.line("  {} {}", tcl_word(name_in_tool(result, result.design.cells[cell].name)),
                pair_text(result.design.units, cells[cell].box.low()));
  }
  text.line("}}");
}

void clear_floor_objects(const Result& result, Text& text) {
  std::vector<Rect> boxes;
  for (const auto& [rule, origin] : keep_outs_of(result.constraints))
    boxes.push_back(rule->boxes[0]);
  for (const WrittenFence& fence : fences_of(result)) boxes.push_back(fence.box);
  if (!boxes.empty()) text.line("{}", embedded::openroad_regions_tcl);
  for (const Rect& box : boxes)
    text.line("quoin_script::remove_blockage {}", region_text(result.design.units, box));
}

void make_floor_objects(const Result& result, Text& text) {
  const std::vector<WrittenFence> fences = fences_of(result);
  for (const auto& [rule, origin] : keep_outs_of(result.constraints)) {
    text.add("quoin_script::keep_out {} {:.4g}", region_text(result.design.units, rule->boxes[0]),
             100 * rule->density);
    for (const LayerId layer : rule->layers)
      text.add(" {}", tcl_word(result.design.chip->library.layers[layer].name));
    text.line("");
  }
  for (const WrittenFence& fence : fences) make_fence(result, fence, text);
  if (!fences.empty() && result.is_estimate) place_cells(result, text);
}

/// The calls that give a blockage what the DEF says of it.
std::string attribute_calls(const Units& units, const def::Blockage& blockage) {
  std::string calls = blockage.is_soft ? " setSoft"
                      : blockage.open_share
                          ? fmt::format(" {{setMaxDensity {}}}", 100 * *blockage.open_share)
                          : "";
  for (const auto& [word, value] : blockage.attributes) {
    const std::string length = fmt::format("[quoin_script::dbu {}]", units.text(value));
    if (same_word(word, "PUSHDOWN")) calls += " setPushedDown";
    if (blockage.is_placement) continue;
    if (same_word(word, "SLOTS")) calls += " setSlotObstruction";
    if (same_word(word, "FILLS")) calls += " setFillObstruction";
    if (same_word(word, "EXCEPTPGNET")) calls += " setExceptPGNetsObstruction";
    if (same_word(word, "SPACING")) calls += fmt::format(" [list setMinSpacing {}]", length);
    if (same_word(word, "DESIGNRULEWIDTH"))
      calls += fmt::format(" [list setEffectiveWidth {}]", length);
  }
  return calls;
}

/// A halo is soft, as tap cells go under it. It leaves out the macro itself, whose area
/// rtl_macro_placer would otherwise count twice.
void make_blockages(const Result& result, Text& text) {
  const Units& units = result.design.units;
  std::set<int> owners;
  std::set<std::tuple<int, std::string>> soft_regions;
  Text made;
  for (const auto& [block, blockage] : result.def
                                           ? std::span(result.def->attached)
                                           : std::span<const DefOriginal::AttachedBlockage>()) {
    owners.insert(block);
    for (const def::Shape& shape : blockage.shapes) {
      for (const Rect& box : moved_with(result, block, shape).boxes()) {
        if (blockage.is_soft) soft_regions.emplace(block, region_text(units, box));
        made.line("quoin_script::blockage {} {} {}{}", tcl_word(instance_name(result, block)),
                  tcl_word(blockage.layer), region_text(units, box),
                  attribute_calls(units, blockage));
      }
    }
  }
  const std::vector<Margins> halos = halos_of(result.design, result.constraints, KeptAway::cells);
  for (int block = 0; block < result.design.block_count(); ++block) {
    const PlacedBlock& placed = result.placement().blocks[block];
    if (is_to_be_placed(result, block)) owners.insert(block);
    if (!placed.placed || halos[block] == Margins{}) continue;
    owners.insert(block);
    const std::vector<Rect> body = outline_of(result.design, block, placed);
    std::vector<Rect> halo;
    for (const Rect& part : body)
      std::ranges::copy(uncovered(intersection(grown(part, oriented(halos[block], placed.orient)),
                                               result.constraints.frame()),
                                  body),
                        std::back_inserter(halo));
    for (const Rect& strip : united(halo)) {
      if (!soft_regions.contains({block, region_text(units, strip)}))
        made.line("create_blockage -region {} -inst {} -soft", region_text(units, strip),
                  tcl_word(instance_name(result, block)));
    }
  }
  call_on_all("remove_blockages", result, {owners.begin(), owners.end()}, text);
  text.add("{}", made.take());
}

}  // namespace

std::string to_openroad(const Result& result) {
  Text text;
  text.line("# Macro placement by Quoin, for OpenROAD. Lengths are in microns.\n{}",
            embedded::openroad_procedures_tcl);
  clear_floor_objects(result, text);
  if (result.def && result.def->new_floor) make_floor(result, *result.def->new_floor, text);
  place_macros(result, text);
  text.line("");
  make_blockages(result, text);
  place_pins(result, text);
  write_pad_ring(result, text);
  make_floor_objects(result, text);
  return text.take();
}

}  // namespace quoin
