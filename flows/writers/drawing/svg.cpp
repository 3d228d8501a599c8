// A picture of the floorplan: blocks, names, pads, rules, violations and whitespace.

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "flows/writers/common/formats.hpp"
#include "flows/writers/drawing/canvas.hpp"
#include "flows/writers/drawing/scene.hpp"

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
.cells { shape-rendering: crispEdges; opacity: 0.85 }
.part { shape-rendering: crispEdges }
.pins { stroke: #b4232c; stroke-width: 2.5; stroke-linecap: square }
.partition { fill: none; stroke: #1f2933; stroke-width: 1.5 }
.halo { fill: none; stroke: #7b8794; stroke-width: 0.6; stroke-dasharray: 2 2 }
.blockage { fill: #3e4c59; fill-opacity: 0.55 }
.block { stroke: #3e4c59; stroke-width: 0.7 }
.origin { fill: #3e4c59; opacity: 0.55 }
.name { text-anchor: middle; pointer-events: none }
.pad { fill: #d9822b; stroke: #fff; stroke-width: 0.6 }
.ring-pad { fill: #f8dca6; stroke: #3e4c59; stroke-width: 0.7 }
.ring-fill { fill: #d9dee3; stroke: #bcc4cc; stroke-width: 0.4 }
.pinned { fill: none; stroke: #1f2933; stroke-width: 2.5 }
.rule { fill: #6b46c1; fill-opacity: 0.06; stroke: #6b46c1; stroke-width: 1.5; stroke-dasharray: 6 4; pointer-events: stroke }
.link { stroke: #6b46c1; stroke-width: 2; stroke-dasharray: 6 4; opacity: 0.6 }
.edge { stroke: #6b46c1; stroke-width: 6 }
.violation { fill: #e12d39; fill-opacity: 0.4; stroke: #c81e1e; stroke-width: 2 }
.power, .ground { stroke-width: 0.2; opacity: 0.3; pointer-events: none }
.power { fill: #c2410c; stroke: #c2410c }
.ground { fill: #1d4ed8; stroke: #1d4ed8 }
.unpowered { fill: #f0b429; fill-opacity: 0.5; stroke: #b45309; stroke-width: 2 }
.drop { fill: #7a0177; shape-rendering: crispEdges }
.warning { fill: none; stroke: #f0b429; stroke-width: 1.5 }
)";

class Picture {
 public:
  explicit Picture(const Result& result)
      : result_(result), design_(result.design), scene_(result), canvas_(scene_.world, style) {}

  std::string draw() {
    draw_header();
    draw_die();
    draw_cells();
    draw_blocks();
    draw_straps();
    draw_drop();
    draw_rules();
    draw_pads();
    draw_findings(result_.verdict.warnings, "warning");
    draw_findings(result_.verdict.waived, "warning");
    draw_findings(result_.verdict.violations, "violation");
    return canvas_.finish();
  }

 private:
  void draw_header() {
    canvas_.text({Canvas::margin, 40}, design_.name, "title");
    std::string facts = fmt::format("{} blocks", design_.blocks.size());
    if (design_.chip && result_.constraints.outline)
      facts += fmt::format("  ·  {} cells  ·  core {}", design_.cells.size(),
                           design_.units.text(result_.constraints.frame().size()));
    if (result_.has_placement) {
      if (!design_.chip)
        facts += fmt::format("  ·  {}  ·  whitespace {:.2f}%",
                             design_.units.text(result_.extent().size()),
                             100 - result_.density_percent());
      if (!design_.nets.empty()) facts += fmt::format("  ·  HPWL {:.0f}", result_.wirelength());
    }
    if (result_.drop)
      facts += fmt::format("  ·  drop {:.3g}%, in purple", 100 * result_.drop->worst_share());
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
    for (const Rect& frame : scene_.frames) canvas_.rect(frame, "die");
    if (design_.chip && result_.constraints.outline)
      canvas_.rect(result_.constraints.frame(), "core");
  }

  /// One for each value from 0 to before `count`, with a rectangle for each run of bins.
  std::vector<std::string> paths_of(const BinGrid& grid, const auto& entries,
                                    std::size_t count) const {
    const auto corner = [&](int column, int row) {
      return canvas_.pixel(grid.origin +
                           RealPoint{column / grid.per_unit.x, row / grid.per_unit.y});
    };
    std::vector<std::string> paths(count);
    for (int first = 0, bin = 1; bin <= grid.size(); ++bin) {
      if (bin % grid.columns != 0 && entries[bin] == entries[first]) continue;
      const RealPoint low = corner(first % grid.columns, first / grid.columns);
      const RealPoint high = corner((bin - 1) % grid.columns + 1, first / grid.columns + 1);
      if (entries[first] >= 0)
        paths[entries[first]] +=
            fmt::format("M{0:.1f} {1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}z", low.x, low.y, high.x, high.y);
      first = bin;
    }
    return paths;
  }

  void draw_cells() {
    if (!scene_.cells || !scene_.modules) return;
    const std::vector<std::string> paths =
        paths_of(scene_.cells->grid, scene_.cells->entries, scene_.modules->entries().size());
    for (std::size_t index = 0; const ModuleColours::Entry& module : scene_.modules->entries()) {
      const pugi::xml_node node = canvas_.add("path", "cells");
      set(node, "d", paths[index++]);
      set(node, "fill", module.colour);
      set_tooltip(node, module.name);
    }
  }

  void draw_line(const Rect& line, const char* style_class) {
    canvas_.line(to_real(line.low()), to_real(line.high()), style_class);
  }

  void draw_blocks() {
    for (int index = 0; index < design_.block_count(); ++index) {
      const PlacedBlock& placed = scene_.placement.blocks[index];
      const Block& block = design_.blocks[index];
      if (!placed.placed) continue;

      const std::vector<Rect> parts = outline_of(design_, index, scene_.placement);
      for (const Rect& part : parts) {
        const pugi::xml_node node = canvas_.rect(part, parts.size() > 1 ? "part" : "block");
        set(node, "fill", scene_.colours[index]);
        if (block.soft) set(node, "rx", 3);
        set_tooltip(
            node, fmt::format("{}: {} at {} {}", block.name, design_.units.text(placed.box.size()),
                              design_.units.text(placed.box.low()), name_of(placed.orient)));
      }
      if (parts.size() == 1) {
        draw_origin(placed);
      } else {
        for (const Rect& edge : edges_of(parts)) draw_line(edge, "block");
      }
      draw_name(design_.chip ? unescaped(block.name) : block.name,
                std::ranges::max(parts, {}, &Rect::area));
    }
    for (const Rect& side : scene_.pin_sides) draw_line(side, "pins");
    for (const Partition& partition : result_.placed_partitions()) {
      canvas_.rect(partition.box, "partition");
      if (partition.macros.empty()) draw_name(unescaped(partition.name), partition.box);
    }
  }

  /// A notch in the corner that is the block's own lower left, long along its own x axis.
  void draw_origin(const PlacedBlock& placed) {
    if (static_cast<double>(placed.box.size().shorter()) * canvas_.scale() < 24) return;
    const RealPoint half = Rect::at({}, placed.shape()).center();
    std::string points;
    for (const RealPoint inset : {RealPoint{0, 0}, RealPoint{10, 0}, RealPoint{0, 6}}) {
      const RealPoint own{inset.x / canvas_.scale() - half.x, inset.y / canvas_.scale() - half.y};
      const RealPoint at = canvas_.pixel(placed.box.center() + oriented(own, placed.orient));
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
    const RealPoint center = canvas_.pixel(box.center());
    const pugi::xml_node node = canvas_.text({center.x, center.y + 0.35 * size}, name, "name");
    set(node, "font-size", size);
    if (!upright)
      set(node, "transform", fmt::format("rotate(-90 {:.1f} {:.1f})", center.x, center.y));
  }

  void draw_straps() {
    for (const int kind : {0, 1}) {
      std::string path;
      for (const Rect& strap : scene_.straps[kind]) {
        const RealPoint low = canvas_.pixel(to_real(strap.low()));
        const RealPoint high = canvas_.pixel(to_real(strap.high()));
        path +=
            fmt::format("M{0:.1f} {1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}z", low.x, low.y, high.x, high.y);
      }
      if (!path.empty()) set(canvas_.add("path", kind == 0 ? "ground" : "power"), "d", path);
    }
  }

  /// In bands, from half of the worst up, so that the rest of the picture still shows.
  void draw_drop() {
    constexpr int bands = 5;
    if (!result_.drop || result_.drop->worst_share() <= 0) return;
    const double step = result_.drop->worst_share() / (2 * bands);
    const BinGrid grid = drop_bins(result_);
    std::vector<int> levels;
    for (const double share : drop_map(*result_.drop, result_.placement(), grid))
      levels.push_back(std::min(static_cast<int>(share / step) - bands, bands - 1));
    for (int band = 0; const std::string& path : paths_of(grid, levels, bands)) {
      const pugi::xml_node node = canvas_.add("path", "drop");
      set(node, "d", path);
      set(node, "fill-opacity", 0.12 * (band + 1));
      set_tooltip(node, fmt::format("voltage drop from {:.3g}%", 100 * step * (bands + band++)));
    }
  }

  void draw_rules() {
    for (const RuleMark& mark : scene_.marks) {
      const Rule& rule = result_.constraints.rules[mark.rule];
      const std::string kind(mark.style);
      set_tooltip(mark.is_line() ? canvas_.line(mark.from, mark.to, kind.c_str())
                                 : canvas_.rect(mark.from, mark.to, kind.c_str()),
                  fmt::format("{} ({})", rule.name(), rule.origin.text()));
    }
  }

  void draw_pads() {
    for (const auto& [name, box] : scene_.ring) {
      const pugi::xml_node node = canvas_.rect(box, name.empty() ? "ring-fill" : "ring-pad");
      if (name.empty()) continue;
      set_tooltip(node, name);
      draw_name(name, box);
    }
    for (const TerminalId terminal : design_.terminals.ids()) {
      const auto position = terminal_position(design_, result_.placement(), terminal);
      if (!position) continue;
      const pugi::xml_node node = canvas_.add("circle", "pad");
      set(node, "cx", canvas_.pixel(*position).x);
      set(node, "cy", canvas_.pixel(*position).y);
      set(node, "r", design_.terminals.size() > 200 ? 2.5 : 4);
      set_tooltip(node, design_.terminals[terminal].name);
    }
  }

  void draw_findings(const std::vector<Violation>& findings, const char* style_class) {
    for (const Violation& finding : findings) {
      if (is_drawn(finding))
        set_tooltip(
            canvas_.rect(finding.where, finding.kind == "power" ? "unpowered" : style_class),
            finding.message);
    }
  }

  const Result& result_;
  const Design& design_;
  Scene scene_;
  Canvas canvas_;
};

}  // namespace

std::string to_svg(const Result& result) {
  return Picture(result).draw();
}

}  // namespace quoin
