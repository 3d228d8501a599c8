#include "flows/writers/def/pad_ring.hpp"

#include "floorplan/chip/ring_layout.hpp"
#include "flows/text/tool_names.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "script_files.hpp"

namespace quoin {
namespace {

/// OpenROAD's pad commands find the rows by these names.
constexpr std::array side_rows{"IO_WEST", "IO_SOUTH", "IO_EAST", "IO_NORTH"};
constexpr std::array corner_rows{"IO_CORNER_SOUTH_WEST", "IO_CORNER_SOUTH_EAST",
                                 "IO_CORNER_NORTH_WEST", "IO_CORNER_NORTH_EAST"};

struct IoRow {
  std::string_view name;
  Point origin;
  Orient orient;
  Axis along;
  Coord count;
  bool is_corner;
};

/// Sites of `corner_site` make up the corners.
std::vector<IoRow> io_rows(const PadRing& ring, Size site, Size corner_site) {
  std::vector<IoRow> rows;
  for (int index = 0; index < 4; ++index) {
    rows.push_back({side_rows[index], ring.box(index, ring.start(index), site).low(),
                    ring.orient(index), along_side(index),
                    (ring.end(index) - ring.start(index)) / site.width, false});
    rows.push_back({corner_rows[index], ring.corner_box(index).low(), ring.orient_of_corner(index),
                    Axis::x, std::max<Coord>(1, ring.corner_size.width / corner_site.width), true});
  }
  return rows;
}

const Site* site_of(const Design& design) {
  const SiteId site = ring_of(design)->site;
  return site && design.chip->library.sites[site].size.area() > 0
             ? &design.chip->library.sites[site]
             : nullptr;
}

/// Under names that the design does not have.
std::vector<std::pair<std::string, RingPiece>> named_pieces(const Result& result) {
  const PadRing& ring = *ring_of(result.design);
  std::set<std::string_view> taken;
  for (const Cell& cell : result.design.cells) {
    if (cell.name.starts_with("IO_")) taken.insert(cell.name);
  }
  std::vector<std::pair<std::string, RingPiece>> pieces;
  for (int number = 0; const RingPiece& piece : closing_pieces(result.design, result.placement())) {
    const std::optional<int> side = ring.side_of(piece.placed.box);
    const Point at = piece.placed.box.low();
    std::string name =
        piece.master != ring.corner && side
            ? fmt::format("IO_FILL_{}_{}", side_rows[*side], number++)
            : fmt::format("{}_INST", corner_rows[(at.x > ring.outer.left ? 1 : 0) +
                                                 (at.y > ring.outer.bottom ? 2 : 0)]);
    while (taken.contains(name)) name += '_';
    if (piece.cell) name = name_in_tool(result, result.design.cells[piece.cell].name);
    pieces.emplace_back(std::move(name), piece);
  }
  return pieces;
}

/// Those of a ring that is given are placed only with the other pins.
std::vector<std::pair<const PadPort*, LayerRect>> ports_to_place(const Result& result) {
  if (result.is_as_read || (!has_open_ring(result.design) && !result.places_pins)) return {};
  return placed_ports(result.design, result.placement());
}

std::vector<CellId> pads_to_place(const Result& result) {
  std::vector<CellId> cells;
  for (const Pad& pad : ring_of(result.design)->pads) {
    if (pad.is_loose && place_of(pad.cell, result.placement()).placed) cells.push_back(pad.cell);
  }
  return cells;
}

void add_io_rows(const Result& result, std::vector<DefEdit>& edits) {
  const Site* site = site_of(result.design);
  const std::vector<def::Row>& old = result.def->rows;
  if (site == nullptr || old.empty() || std::ranges::count(old, side_rows[0], &def::Row::name) > 0)
    return;
  std::string text;
  for (const auto& [name, origin, orient, along, count, is_corner] :
       io_rows(*ring_of(result.design), site->size, site->size))
    text +=
        fmt::format(fmt::runtime(along == Axis::x ? "\nROW {} {} {} {} {} DO {} BY 1 STEP {} 0 ;"
                                                  : "\nROW {} {} {} {} {} DO 1 BY {} STEP 0 {} ;"),
                    name, site->name, origin.x, origin.y, name_of(orient), count, site->size.width);
  edits.push_back({old.back().text.substr(old.back().text.size()), text});
}

}  // namespace

void add_pad_ring(const Result& result, std::vector<DefEdit>& edits) {
  if (ring_of(result.design) == nullptr) return;
  const Library& library = result.design.chip->library;
  const auto status = [](const PlacedBlock& placed) {
    return fmt::format("FIXED {} {}", def_point(placed.box.low()), name_of(placed.orient));
  };
  const std::vector<CellId> pads = pads_to_place(result);
  for (const CellId pad : pads)
    edits.push_back(cell_edit(result, pad, status(result.placement().cells[pad])));
  for (const auto& [port, metal] : ports_to_place(result)) {
    const Point at = metal.box.low();
    add_pin_edits(result.def->pins[port->terminal],
                  fmt::format("{}+ LAYER {} ( 0 0 ) {} + FIXED {} N ",
                              port->is_alone ? "+ SPECIAL " : "", library.layers[metal.layer].name,
                              def_point(metal.box.high() - at), def_point(at)),
                  edits);
  }
  if (pads.empty()) return;
  std::vector<std::string> entries;
  for (const auto& [name, piece] : named_pieces(result)) {
    if (piece.cell) {
      edits.push_back(cell_edit(result, piece.cell, status(piece.placed)));
    } else {
      entries.push_back(fmt::format("{} {} + SOURCE DIST + {}", name,
                                    library.masters[piece.master].name, status(piece.placed)));
    }
  }
  add_entries(*result.def, "COMPONENTS", entries, {}, edits);
  add_io_rows(result, edits);
}

void write_pad_ring(const Result& result, Text& text) {
  if (ring_of(result.design) == nullptr) return;
  const Design& design = result.design;
  const PadRing& ring = *ring_of(design);
  const Units& units = design.units;
  const std::vector<CellId> pads = pads_to_place(result);
  const auto ports = ports_to_place(result);
  if (!pads.empty() || !ports.empty()) text.line("\n{}", embedded::openroad_ring_tcl);
  const auto place = [&](const PlacedBlock& placed) {
    return fmt::format("{} {}", pair_text(units, placed.box.low()),
                       openroad_name_of(placed.orient));
  };
  if (!pads.empty()) {
    const Site* own = site_of(design);
    const Site site =
        own != nullptr ? *own : Site{"quoin_io_site", {ring.step, ring.corner_size.shorter()}};
    const Site corner = own != nullptr ? *own : Site{"quoin_corner_site", ring.corner_size};
    for (const IoRow& row : io_rows(ring, site.size, corner.size)) {
      const Site& used = row.is_corner ? corner : site;
      text.line("quoin_script::io_row {} {} {} {} {} {} {} {}", row.name, tcl_word(used.name),
                units.text(used.size.width), units.text(used.size.height),
                pair_text(units, row.origin), openroad_name_of(row.orient),
                row.along == Axis::x ? "HORIZONTAL" : "VERTICAL", row.count);
    }
    text.line("quoin_script::remove_ring_fill {{");
    for (const CellId cell : ring.given_pieces)
      text.line("  {}", tcl_word(name_in_tool(result, design.cells[cell].name)));
    text.line("}}");
    for (const CellId pad : pads)
      text.line("quoin_script::place_pad {} {}",
                tcl_word(name_in_tool(result, design.cells[pad].name)),
                place(result.placement().cells[pad]));
    for (const auto& [name, piece] : named_pieces(result))
      text.line("quoin_script::ring_fill {} {} {}", tcl_word(name),
                tcl_word(design.chip->library.masters[piece.master].name), place(piece.placed));
  }
  for (const auto& [port, metal] : ports)
    text.line("quoin_script::place_port {} {} {} {} {}",
              tcl_word(name_in_tool(result, design.terminals[port->terminal].name)),
              tcl_word(design.chip->library.layers[metal.layer].name), port->is_alone ? 1 : 0,
              pair_text(units, metal.box.low()), pair_text(units, metal.box.high()));
}

}  // namespace quoin
