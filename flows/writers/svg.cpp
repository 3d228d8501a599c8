// A picture of the floorplan: blocks, names, pads, rules, violations and whitespace.
#include <map>

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "floorplan/region.hpp"
#include "flows/writers/canvas.hpp"
#include "flows/writers/writers.hpp"

namespace quoin {
namespace {

constexpr std::string_view style = R"(
text { font-family: Inter, 'Helvetica Neue', 'DejaVu Sans', Arial, sans-serif; fill: #1f2933 }
.page { fill: #fff }
.title { font-size: 22px; font-weight: 600 }
.facts { font-size: 14px; fill: #52606d }
.illegal { font-size: 14px; font-weight: 600; fill: #c81e1e; text-anchor: end }
.die { fill: url(#hatch); stroke: #1f2933; stroke-width: 1.5 }
.core { fill: #fff; stroke: #7b8794; stroke-width: 0.7 }
.cells { fill: #c9824a; shape-rendering: crispEdges }
.halo { fill: none; stroke: #7b8794; stroke-width: 0.6; stroke-dasharray: 2 2 }
.blockage { fill: #3e4c59; fill-opacity: 0.55 }
.block { stroke: #3e4c59; stroke-width: 0.7 }
.origin { fill: #3e4c59; opacity: 0.55 }
.name { text-anchor: middle; pointer-events: none }
.pad { fill: #d9822b; stroke: #fff; stroke-width: 0.6 }
.pinned { fill: none; stroke: #1f2933; stroke-width: 2.5 }
.rule { fill: #6b46c1; fill-opacity: 0.06; stroke: #6b46c1; stroke-width: 1.5; stroke-dasharray: 6 4; pointer-events: stroke }
.link { stroke: #6b46c1; stroke-width: 2; stroke-dasharray: 6 4; opacity: 0.6 }
.edge { stroke: #6b46c1; stroke-width: 6 }
.violation { fill: #e12d39; fill-opacity: 0.4; stroke: #c81e1e; stroke-width: 2 }
.warning { fill: none; stroke: #f0b429; stroke-width: 1.5 }
)";

constexpr std::array palette{"#b3d4f0", "#bfe3c8", "#f8dca6", "#f3c1bb", "#d5c8ec",
                             "#aee0e0", "#e6e6a8", "#f2c9e0", "#cdd6df", "#e8cfb3"};

/// Without a placement the blocks are laid out in rows, so that there is something to see.
Placement in_rows(const Design& design) {
  const auto side = static_cast<Coord>(std::sqrt(2 * static_cast<double>(design.block_area())));
  const Coord gap = side / 100;
  Placement rows;
  Point at;
  for (Coord top = 0; const Block& block : design.blocks) {
    if (at.x > 0 && at.x + block.size.width > side) at = {0, top + gap};
    rows.blocks.push_back({Rect::at(at, block.size)});
    at.x += block.size.width + gap;
    top = std::max(top, rows.blocks.back().box.top);
  }
  return rows;
}

/// Where each bin is drawn: on a grid, from the top left.
std::vector<Rect> bin_frames(const Result& result) {
  const std::vector<Size>& bins = result.placement().bins;
  Size pitch;
  for (const Size bin : bins)
    pitch = {std::max(pitch.width, bin.width), std::max(pitch.height, bin.height)};
  const Coord gap = 1 + pitch.longer() / 12;
  const auto columns = static_cast<Coord>(std::ceil(std::sqrt(bins.size())));
  std::vector<Rect> frames;
  for (Coord bin = 0; bin < std::ssize(bins); ++bin) {
    frames.push_back(
        Rect::at({bin % columns * (pitch.width + gap),
                  ((std::ssize(bins) - 1) / columns - bin / columns) * (pitch.height + gap)},
                 bins[bin]));
  }
  return frames.empty() ? std::vector{result.die()} : frames;
}

Placement as_drawn(const Result& result) {
  if (!result.has_placement) return in_rows(result.design);
  Placement placement = result.placement();
  const std::vector<Rect> frames = bin_frames(result);
  for (PlacedBlock& block : placement.blocks) {
    if (block.bin < std::ssize(placement.bins))
      block.box = block.box.moved(frames[block.bin].low());
  }
  return placement;
}

class Picture {
 public:
  explicit Picture(const Result& result)
      : result_(result),
        design_(result.design),
        placement_(as_drawn(result)),
        view_(hull(hull(bin_frames(result)), placement_.extent())),
        canvas_(world(), style) {}

  std::string draw() {
    draw_header();
    draw_die();
    draw_cells();
    draw_blocks();
    for (const Rule& rule : result_.constraints.rules) {
      std::visit([&](const auto& kind) { draw_rule(kind, rule); }, rule.kind);
    }
    draw_pads();
    draw_findings(result_.verdict.warnings, "warning");
    draw_findings(result_.verdict.violations, "violation");
    return canvas_.finish();
  }

 private:
  Bounds world() const {
    Bounds all{to_spot(view_.low()), to_spot(view_.high())};
    for (const Terminal& terminal : design_.terminals) {
      if (terminal.position) all.add(*terminal.position);
    }
    return all;
  }

  void draw_header() {
    canvas_.text({Canvas::margin, 40}, design_.name, "title");
    std::string facts = fmt::format("{} blocks", design_.blocks.size());
    if (design_.chip)
      facts += fmt::format("  ·  {} cells  ·  core {}", design_.cells.size(),
                           design_.units.text(result_.constraints.frame().size()));
    if (result_.has_placement) {
      if (!design_.chip)
        facts += fmt::format("  ·  {}  ·  whitespace {:.2f}%",
                             design_.units.text(result_.extent().size()),
                             100 - result_.density_percent());
      if (!design_.nets.empty()) facts += fmt::format("  ·  HPWL {:.0f}", result_.wirelength());
    }
    canvas_.text({Canvas::margin, 63}, facts, "facts");
    if (!result_.legal()) {
      canvas_.text({canvas_.width() - Canvas::margin, 40},
                   result_.has_placement ? "NOT LEGAL" : "NOT PLACED", "illegal");
    }
  }

  /// Whitespace is the hatching that the blocks leave uncovered.
  void draw_die() {
    pugi::xml_node hatch = canvas_.add("pattern", "");
    set(hatch, "id", "hatch");
    set(hatch, "width", 6);
    set(hatch, "height", 6);
    set(hatch, "patternUnits", "userSpaceOnUse");
    const pugi::xml_node stroke = hatch.append_child("path");
    set(stroke, "d", "M0 6L6 0");
    set(stroke, "stroke", "#b8c2cc");
    for (const Rect& frame : bin_frames(result_)) canvas_.rect(frame, "die");
    if (design_.chip) canvas_.rect(result_.constraints.frame(), "core");
  }

  void draw_cells() {
    if (!result_.routability) return;
    const BinGrid& grid = result_.routability->grid;
    const auto corner = [&](int column, int row) {
      return Point{std::llround(grid.origin.x + column / grid.per_unit.x),
                   std::llround(grid.origin.y + row / grid.per_unit.y)};
    };
    for (int bin = 0; bin < grid.size(); ++bin) {
      const double density = result_.routability->cell_density[bin];
      if (density < 0.02) continue;
      const Point low = corner(bin % grid.columns, bin / grid.columns);
      const Point high = corner(bin % grid.columns + 1, bin / grid.columns + 1);
      set(canvas_.rect({low.x, low.y, high.x, high.y}, "cells"), "opacity",
          0.8 * std::min(density, 1.0));
    }
  }

  void draw_blocks() {
    std::map<std::pair<Coord, Coord>, const char*> colours;  // equal blocks look alike
    for (int index = 0; index < design_.block_count(); ++index) {
      const PlacedBlock& placed = placement_.blocks[index];
      const Block& block = design_.blocks[index];
      if (!placed.placed) continue;
      const char* colour = colours
                               .try_emplace({block.size.width, block.size.height},
                                            palette[colours.size() % palette.size()])
                               .first->second;
      const pugi::xml_node node = canvas_.rect(placed.box, "block");
      set(node, "fill", colour);
      if (block.soft) set(node, "rx", 3);
      set_tooltip(node,
                  fmt::format("{}: {} at {} {}", block.name, design_.units.text(placed.box.size()),
                              design_.units.text(placed.box.low()), name_of(placed.orient)));
      draw_origin(placed);
      draw_name(design_.chip ? unescaped(block.name) : block.name, placed.box);
    }
  }

  /// A notch in the corner that is the block's own lower left, long along its own x axis.
  void draw_origin(const PlacedBlock& placed) {
    if (static_cast<double>(placed.box.size().shorter()) * canvas_.scale() < 24) return;
    const Spot half = Rect::at({}, placed.shape()).center();
    std::string points;
    for (const Spot inset : {Spot{0, 0}, Spot{10, 0}, Spot{0, 6}}) {
      const Spot own{inset.x / canvas_.scale() - half.x, inset.y / canvas_.scale() - half.y};
      const Spot at = canvas_.pixel(placed.box.center() + oriented(own, placed.orient));
      points += fmt::format("{:.1f},{:.1f} ", at.x, at.y);
    }
    set(canvas_.add("polygon", "origin"), "points", points);
  }

  void draw_name(std::string name, const Rect& box) {
    constexpr double smallest = 6;
    constexpr double letter_width = 0.66;
    const double along = static_cast<double>(box.size().longer()) * canvas_.scale() - 4;
    const double thickness = static_cast<double>(box.size().shorter()) * canvas_.scale();
    const auto size_in = [&](double room) {
      return std::min(
          {15.0, 0.7 * thickness, room / (letter_width * static_cast<double>(name.size()))});
    };
    // A hierarchical name loses its leading parts until it fits.
    for (std::size_t slash = 0;
         size_in(along) < smallest && (slash = name.find('/')) != std::string::npos;) {
      name.erase(0, slash + 1);
    }
    const bool upright = box.width() >= box.height() || size_in(thickness - 4) >= 9;
    const double size = size_in(upright && box.width() < box.height() ? thickness - 4 : along);
    if (size < smallest) return;
    const Spot center = canvas_.pixel(box.center());
    const pugi::xml_node node = canvas_.text({center.x, center.y + 0.35 * size}, name, "name");
    set(node, "font-size", size);
    if (!upright)
      set(node, "transform", fmt::format("rotate(-90 {:.1f} {:.1f})", center.x, center.y));
  }

  void mark(const Rect& box, const Rule& rule, const char* style_class = "rule") {
    if (intersection(box, view_).is_inverted()) return;
    set_tooltip(canvas_.rect(intersection(box, view_), style_class), label(rule));
  }

  void draw_rule(const Fixed& fixed, const Rule& rule) {
    for (const int block : rule.blocks)
      mark(Rect::at(fixed.corner, placement_.blocks[block].box.size()), rule, "pinned");
  }

  void draw_rule(const Range& range, const Rule& rule) { mark(range.corner, rule); }

  void draw_rule(const Region& region, const Rule& rule) {
    for (const Rect& box : region.boxes) mark(box, rule);
  }

  void draw_rule(const Blockage& blockage, const Rule& rule) {
    for (const Rect& box : blockage.boxes) mark(box, rule, "blockage");
  }

  void draw_rule(const AttachedBlockage& blockage, const Rule& rule) {
    for (const Rect& box : blockage.boxes)
      mark(placement_.blocks[rule.blocks[0]].from_own(box), rule, "blockage");
  }

  void draw_rule(const Halo& halo, const Rule& rule) {
    for (const int block : rule.blocks) {
      const PlacedBlock& placed = placement_.blocks[block];
      if (placed.placed)
        mark(grown(placed.box, oriented(halo.margins, placed.orient)), rule, "halo");
    }
  }

  /// Each block's notch already shows its orientation.
  void draw_rule(const Orientations& /*orientations*/, const Rule& /*rule*/) {}

  void draw_rule(const Boundary& boundary, const Rule& rule) {
    for (const int block : rule.blocks) {
      const Rect& box = placement_.blocks[block].box;
      const std::array edges{Rect{box.left, box.bottom, box.left, box.top},
                             Rect{box.right, box.bottom, box.right, box.top},
                             Rect{box.left, box.bottom, box.right, box.bottom},
                             Rect{box.left, box.top, box.right, box.top}};
      for (int side = 0; side < 4; ++side) {
        if ((boundary.sides >> side & 1U) != 0)
          link(to_spot(edges[side].low()), to_spot(edges[side].high()), rule, "edge");
      }
      if (boundary.sides == no_side) mark(box, rule);
    }
  }

  void draw_rule(const Align& align, const Rule& rule) {
    Bounds line;
    for (const int block : rule.blocks) {
      const Rect& box = placement_.blocks[block].box;
      for (Spot end : {to_spot(box.low()), to_spot(box.high())}) {
        end[align.axis] = static_cast<double>(doubled(placement_.blocks[rule.blocks[0]].box,
                                                      align.axis, align.mark)) /
                          2;
        line.add(end);
      }
    }
    link(line.low, line.high, rule, "link");
  }

  /// Any other rule shows as lines between its blocks.
  void draw_rule(const auto& /*kind*/, const Rule& rule) {
    const std::size_t stride = std::holds_alternative<Symmetry>(rule.kind) ? 2 : 1;
    for (std::size_t index = 1; index < rule.blocks.size(); index += stride) {
      link(placement_.blocks[rule.blocks[index - 1]].box.center(),
           placement_.blocks[rule.blocks[index]].box.center(), rule, "link");
    }
  }

  void link(Spot from, Spot to, const Rule& rule, const char* style_class) {
    set_tooltip(canvas_.line(from, to, style_class), label(rule));
  }

  static std::string label(const Rule& rule) {
    return fmt::format("{} ({})", rule.name(), rule.origin.text());
  }

  void draw_pads() {
    for (const Terminal& terminal : design_.terminals) {
      if (!terminal.position) continue;
      const pugi::xml_node node = canvas_.add("circle", "pad");
      set(node, "cx", canvas_.pixel(*terminal.position).x);
      set(node, "cy", canvas_.pixel(*terminal.position).y);
      set(node, "r", design_.terminals.size() > 200 ? 2.5 : 4);
      set_tooltip(node, terminal.name);
    }
  }

  void draw_findings(const std::vector<Violation>& findings, const char* style_class) {
    for (const Violation& finding : findings) {
      // Pins off track concern the router, and would often outline every macro.
      if (finding.where != Rect{} && finding.kind != "tracks")
        set_tooltip(canvas_.rect(finding.where, style_class), finding.message);
    }
  }

  const Result& result_;
  const Design& design_;
  Placement placement_;
  Rect view_;
  Canvas canvas_;
};

}  // namespace

std::string to_svg(const Result& result) {
  return Picture(result).draw();
}

}  // namespace quoin
