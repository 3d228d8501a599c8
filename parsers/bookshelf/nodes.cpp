// The .nodes and .scl files of a row-based bookshelf circuit.
#include "floorplan/geometry/region.hpp"
#include "parsers/bookshelf/bookshelf.hpp"
#include "parsers/bookshelf/header.hpp"
#include "parsers/common/name_table.hpp"

namespace quoin {
namespace {

std::vector<Rect> read_rows(const Source& source, Reading& reading) {
  DeclaredCount declared(source, "NumRows", "rows");
  std::vector<Rect> rows;
  int row_count = 0;
  Coord bottom = 0;
  Coord height = 0;
  std::optional<Coord> spacing;
  Coord site_width = 1;
  for (Lines line(source, ":"); line.next();) {
    if (declared.take(line)) continue;
    if (same_word(line[0], "End")) {
      ++row_count;
    } else if (line.is_header("Coordinate")) {
      bottom = reading.coordinate(source, line[1], "the row's coordinate");
    } else if (line.is_header("Height")) {
      height = reading.length(source, line[1], "the row's height");
    } else if (line.is_header("Sitespacing")) {
      spacing = reading.length(source, line[1], "the site spacing");
    } else if (line.is_header("Sitewidth")) {
      site_width = reading.length(source, line[1], "the site width");
    } else if (line.is_header("SubrowOrigin")) {
      const Coord pitch = spacing.value_or(site_width);
      const std::int64_t sites = source.count(line[3], "NumSites");
      if (sites > max_coord / std::max<Coord>(pitch, 1))
        source.fail(line[3],
                    "the row is longer than the limit of " + reading.units().text(max_coord));
      rows.push_back(Rect::at({reading.coordinate(source, line[1], "the row's origin"), bottom},
                              {sites * pitch, height}));
    } else if (!is_banner(line) && !same_word(line[0], "CoreRow") &&
               !line.is_header("Siteorient") && !line.is_header("Sitesymmetry")) {
      reading.warn(source.origin_of(line[0]),
                   fmt::format("this {} line is not understood, and not used", quote(line[0])));
    }
  }
  declared.compare(row_count, reading);
  if (rows.empty()) source.fail(source.end(), "has no rows; is it cut off?");
  return rows;
}

}  // namespace

Circuit read_bookshelf_nodes(const Source& source, const Source& rows, Reading& reading) {
  const std::vector<Rect> boxes = read_rows(rows, reading);
  const Coord row_height = std::ranges::max(boxes, {}, &Rect::height).height();
  Circuit circuit;
  Design& design = circuit.design;
  design.chip = std::make_shared<Chip>(
      Chip{.floor = {.die = hull(boxes), .rows = united(boxes), .row_height = row_height}});
  circuit.constraints.outline = hull(boxes);

  DeclaredCount nodes(source, "NumNodes", "nodes");
  DeclaredCount terminals(source, "NumTerminals", "terminals");
  NameTable names;
  int node_count = 0;
  int terminal_count = 0;
  for (Lines line(source, ""); line.next();) {
    if (nodes.take(line) || terminals.take(line) || is_banner(line)) continue;
    names.add(source, line[0], {});
    const std::string name(line[0]);
    const Size size{reading.length(source, line[1], "the width"),
                    reading.length(source, line[2], "the height")};
    const bool is_terminal = is_one_of(line[3], "terminal", "terminal_NI");
    line.expect_at_most(is_terminal ? 4 : 3);
    ++node_count;
    terminal_count += is_terminal ? 1 : 0;
    if (size.height > row_height && !same_word(line[3], "terminal_NI")) {
      design.blocks.push_back({.name = name, .size = size, .fixed = is_terminal});
    } else if (is_terminal) {
      design.terminals.push_back({.name = name, .size = size});
    } else {
      design.cells.push_back({name, size});
    }
  }
  if (node_count == 0) source.fail(source.end(), "has no nodes; is it cut off?");
  nodes.compare(node_count, reading);
  terminals.compare(terminal_count, reading);
  if (hull(boxes).size().longer() > max_coord)
    rows.fail(rows.end(),
              "the rows span more than the limit of " + reading.units().text(max_coord));
  design.units = reading.units();
  require_sane_area(design, {source.name()});
  return circuit;
}

}  // namespace quoin
