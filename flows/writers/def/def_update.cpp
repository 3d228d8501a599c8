// The input DEF again, with the macros and pins where they now are. Every other byte stays as it
// was.
#include <fmt/format.h>

#include "floorplan/chip/pin_shape.hpp"
#include "flows/writers/common/formats.hpp"
#include "flows/writers/def/attached_blockages.hpp"
#include "flows/writers/def/def_edits.hpp"
#include "flows/writers/def/pad_ring.hpp"

namespace quoin {
namespace {

/// Adds an option at the end of a statement.
DefEdit addition(std::string_view before_semicolon, const std::string& option) {
  const bool touches_word = *(before_semicolon.data() - 1) > ' ';
  return {before_semicolon.substr(0, 0), (touches_word ? " " : "") + option};
}

/// `placed` is null for a macro that stays.
void edit_macro(const def::Component& macro, const PlacedBlock* placed, const Margins& halo,
                std::vector<DefEdit>& edits) {
  std::string added;
  if (placed != nullptr) {
    const std::string status =
        fmt::format("FIXED {} {}", def_point(placed->box.low()), name_of(placed->orient));
    if (macro.status_text.empty()) {
      added += "+ " + status + " ";
    } else {
      edits.push_back({macro.status_text, status});
    }
  }
  if (halo != macro.halo.value_or(Margins{})) {
    const std::string margins =
        fmt::format("{} {} {} {}", halo.left, halo.bottom, halo.right, halo.top);
    if (macro.halo) {
      edits.push_back({macro.halo_text, margins});
    } else {
      added += "+ HALO " + margins + " ";
    }
  }
  if (!added.empty()) edits.push_back(addition(macro.semicolon, added));
}

/// A HALO is read back as keeping both cells and macros away, so it is the narrower of the two.
std::vector<Margins> written_halos(const Result& result) {
  std::vector<Margins> halos = halos_of(result.design, result.constraints, KeptAway::cells);
  for (int block = 0; const Margins& other : halos_of(result.design, result.constraints)) {
    Margins& own = halos[block++];
    own = {std::min(own.left, other.left), std::min(own.bottom, other.bottom),
           std::min(own.right, other.right), std::min(own.top, other.top)};
  }
  return halos;
}

void edit_cells(const Result& result, std::vector<DefEdit>& edits) {
  const auto& cells = result.placement().cells;
  const Lattice grid(result.design.grid());
  for (const CellId cell : cells.ids()) {
    if (result.design.cells[cell].fixed || !cells[cell].placed) continue;
    const Rect& box = cells[cell].box;
    const std::string status = fmt::format(
        "PLACED {} {}", def_point({grid.at_or_below(box.left), grid.at_or_below(box.bottom)}),
        name_of(cells[cell].orient));
    edits.push_back(cell_edit(result, cell, status));
  }
}

void edit_pins(const Result& result, std::vector<DefEdit>& edits) {
  const Chip& chip = *result.design.chip;
  for (const auto& [terminal, pin] : result.placed_pins()) {
    const def::IoPin& written = result.def->pins[terminal];
    if (written.position) continue;
    const Point at = on_grid(pin.position);
    const Rect shape = pin_shape(chip, pin).moved(Point{} - at);
    add_pin_edits(written,
                  fmt::format("+ LAYER {} {} {} + FIXED {} N ", chip.library.layers[pin.layer].name,
                              def_point(shape.low()), def_point(shape.high()), def_point(at)),
                  edits);
  }
}

DefEdit shape_edit(const def::Shape& shape) {
  std::string text;
  for (const Point corner : shape.corners) text += (text.empty() ? "" : " ") + def_point(corner);
  return {shape.text, text};
}

}  // namespace

DefEdit cell_edit(const Result& result, CellId cell, const std::string& status) {
  const std::string_view old = result.def->cell_places[cell];
  return old.empty() ? addition(old, "+ " + status + " ") : DefEdit{old, status};
}

void add_pin_edits(const def::IoPin& pin, const std::string& options, std::vector<DefEdit>& edits) {
  for (const std::string_view old : pin.unplaced_texts) edits.push_back({old, ""});
  edits.push_back(addition(pin.semicolon, options));
}

std::string to_updated_def(const Result& result) {
  const DefOriginal& original = *result.def;
  const std::vector<PlacedBlock>& blocks = result.placement().blocks;
  const std::vector<Margins> halos = written_halos(result);
  std::vector<DefEdit> edits;
  for (int block = 0; block < result.design.block_count(); ++block) {
    if (!result.is_as_read)
      edit_macro(original.macros[block], has_moved(result, block) ? &blocks[block] : nullptr,
                 halos[block], edits);
  }
  for (const auto& [block, blockage] : original.attached) {
    for (const def::Shape& shape : blockage.shapes) {
      if (has_moved(result, block) && original.macros[block].position)
        edits.push_back(shape_edit(moved_with(result, block, shape)));
    }
  }
  if (result.writes_cells && !result.is_as_read) edit_cells(result, edits);
  edit_pins(result, edits);
  add_floor_objects(result, edits);
  add_pad_ring(result, edits);
  return edited(original.source, std::move(edits));
}

std::string edited(const Source& source, std::vector<DefEdit> edits) {
  std::ranges::stable_sort(edits, {}, [](const DefEdit& edit) { return edit.old_text.data(); });

  std::string_view rest = source.text();
  std::string text;
  text.reserve(rest.size() + 100 * edits.size());
  for (const auto& [old_text, new_text] : edits) {
    const std::size_t kept = old_text.data() - rest.data();
    text.append(rest.substr(0, kept)).append(new_text);
    rest.remove_prefix(kept + old_text.size());
  }
  text.append(rest);
  return text;
}

}  // namespace quoin
