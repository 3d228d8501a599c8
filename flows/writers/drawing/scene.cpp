#include "flows/writers/drawing/scene.hpp"

#include <map>

#include <fmt/format.h>

#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/support/names.hpp"
#include "floorplan/technology/macro_pins.hpp"

namespace quoin {
namespace {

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

/// Halfway to white.
std::string tint_of(const char* colour) {
  const unsigned long value = std::stoul(colour + 1, nullptr, 16);
  return fmt::format("#{:06x}", (value >> 1 & 0x7F7F7F) + 0x808080);
}

/// From the master's lower left: for each side, the stretch between the pins that are nearest to
/// it.
std::vector<Rect> pin_sides_of(const Master& master) {
  const Rect box = Rect::at({}, master.size);
  std::array<std::optional<Rect>, 4> sides;
  for (const MasterPin& pin : master.pins) {
    if (pin.use == PinUse::supply) continue;
    const Point at = box.clamp(on_grid(box.center() + pin.offset));
    const std::array<Point, 4> feet{{{0, at.y}, {box.right, at.y}, {at.x, 0}, {at.x, box.top}}};
    const auto* const foot = std::ranges::min_element(
        feet, {}, [&](Point to) { return std::abs(to.x - at.x) + std::abs(to.y - at.y); });
    std::optional<Rect>& side = sides[foot - feet.begin()];
    side = hull(side.value_or(Rect::at(*foot, {})), Rect::at(*foot, {}));
  }
  std::vector<Rect> stretches;
  for (const std::optional<Rect>& side : sides) {
    if (side) stretches.push_back(*side);
  }
  return stretches;
}

std::vector<std::pair<std::string, Rect>> ring_cells(const Design& design, const PinOut& pin_out,
                                                     const Placement& placement) {
  std::vector<std::pair<std::string, Rect>> cells;
  for (const RingPiece& piece : placement.ring_pieces.value_or(closing_pieces(design, placement)))
    cells.emplace_back("", piece.placed.box);
  for (const CellId piece : ring_of(design)->given_pieces)
    cells.emplace_back("", place_of(piece, placement).box);
  std::map<CellId, std::string> prefixes;
  for (const NumberedPad& pad : numbered_pads(design, pin_out, placement))
    prefixes[pad.cell] = fmt::format("{} ", pad.number);
  for (const Pad& pad : ring_of(design)->pads) {
    if (const PlacedBlock placed = place_of(pad.cell, placement); placed.placed)
      cells.emplace_back(prefixes[pad.cell] + unescaped(design.cells[pad.cell].name), placed.box);
  }
  return cells;
}

class RuleMarker {
 public:
  RuleMarker(const Placement& placement, const Rect& view) : placement_(placement), view_(view) {}

  std::vector<RuleMark> marks_of(std::span<const Rule> rules) && {
    for (const Rule& rule : rules) {
      std::visit([&](const auto& kind) { this->add(kind, rule); }, rule.kind);
      ++rule_;
    }
    return std::move(marks_);
  }

 private:
  void mark(const Rect& box, std::string_view style = "rule") {
    const Rect seen = intersection(box, view_);
    if (!seen.is_inverted()) link(to_real(seen.low()), to_real(seen.high()), style);
  }

  void link(RealPoint from, RealPoint to, std::string_view style) {
    marks_.push_back({style, from, to, rule_});
  }

  void add(const Fixed& fixed, const Rule& rule) {
    for (const int block : rule.blocks)
      mark(Rect::at(fixed.corner, placement_.blocks[block].box.size()), "pinned");
  }

  void add(const Range& range, const Rule& /*rule*/) { mark(range.corner); }

  void add(const Region& region, const Rule& /*rule*/) {
    for (const Rect& box : region.boxes) mark(box);
  }

  void add(const Blockage& blockage, const Rule& /*rule*/) {
    for (const Rect& box : blockage.boxes) mark(box, "blockage");
  }

  void add(const Fence& fence, const Rule& /*rule*/) { mark(fence.boxes[0]); }

  void add(const KeepOut& keep_out, const Rule& /*rule*/) {
    mark(keep_out.boxes[0], keep_out.admits_cells ? "rule" : "blockage");
  }

  void add(const Face& face, const Rule& rule) {
    for (const int block : rule.blocks) {
      const PlacedBlock& placed = placement_.blocks[block];
      const int side = oriented_side(face.pin_side, placed.orient);
      const Axis axis = both_axes[side % 2];
      RealPoint edge = placed.box.center();
      edge[axis] = static_cast<double>((side < 2 ? placed.box.low() : placed.box.high())[axis]);
      link(placed.box.center(), edge, "link");
    }
  }

  void add(const AttachedBlockage& blockage, const Rule& rule) {
    for (const Rect& box : blockage.boxes)
      mark(placement_.blocks[rule.blocks[0]].from_own(box), "blockage");
  }

  void add(const Halo& halo, const Rule& rule) {
    for (const int block : rule.blocks) {
      const PlacedBlock& placed = placement_.blocks[block];
      if (placed.placed) mark(grown(placed.box, oriented(halo.margins, placed.orient)), "halo");
    }
  }

  void add(const Apart& apart, const Rule& rule) {
    const PlacedBlock& placed = placement_.blocks[rule.blocks[0]];
    if (placed.placed) mark(grown(placed.box, apart.least), "halo");
  }

  /// Each block's notch already shows its orientation.
  void add(const Orientations& /*orientations*/, const Rule& /*rule*/) {}

  void add(const Boundary& boundary, const Rule& rule) {
    for (const int block : rule.blocks) {
      const Rect& box = placement_.blocks[block].box;
      const std::array edges{Rect{box.left, box.bottom, box.left, box.top},
                             Rect{box.right, box.bottom, box.right, box.top},
                             Rect{box.left, box.bottom, box.right, box.bottom},
                             Rect{box.left, box.top, box.right, box.top}};
      for (int side = 0; side < 4; ++side) {
        if ((boundary.sides >> side & 1U) != 0)
          link(to_real(edges[side].low()), to_real(edges[side].high()), "edge");
      }
      if (boundary.sides == no_side) mark(box);
    }
  }

  void add(const Align& align, const Rule& rule) {
    Bounds line;
    for (const int block : rule.blocks) {
      const Rect& box = placement_.blocks[block].box;
      for (RealPoint end : {to_real(box.low()), to_real(box.high())}) {
        end[align.axis] = static_cast<double>(doubled(placement_.blocks[rule.blocks[0]].box,
                                                      align.axis, align.mark)) /
                          2;
        line.add(end);
      }
    }
    link(line.low, line.high, "link");
  }

  /// Any other rule shows as lines between its blocks.
  void add(const auto& /*kind*/, const Rule& rule) {
    const std::size_t stride = std::holds_alternative<Symmetry>(rule.kind) ? 2 : 1;
    for (std::size_t index = 1; index < rule.blocks.size(); index += stride) {
      link(placement_.blocks[rule.blocks[index - 1]].box.center(),
           placement_.blocks[rule.blocks[index]].box.center(), "link");
    }
  }

  const Placement& placement_;
  Rect view_;
  int rule_ = 0;
  std::vector<RuleMark> marks_;
};

}  // namespace

Scene::Scene(const Result& result) : frames(bin_frames(result)), placement(as_drawn(result)) {
  const Rect view = hull(hull(frames), placement.extent());
  marks = RuleMarker(placement, view).marks_of(result.constraints.rules);
  world = {to_real(view.low()), to_real(view.high())};
  for (const Terminal& terminal : result.design.terminals) {
    if (terminal.position) world.add(*terminal.position);
  }
  std::map<std::pair<Coord, Coord>, const char*> by_size;
  for (const Block& block : result.design.blocks) {
    const char* next = palette[by_size.size() % palette.size()];
    colours.emplace_back(
        by_size.try_emplace({block.size.width, block.size.height}, next).first->second);
  }
  const Design& design = result.design;
  if (!design.chip) return;
  for (const PowerWire& wire :
       result.power ? std::span(result.power->wires) : std::span<const power::Wire>()) {
    const bool is_rail =
        wire.kind == PowerWire::Kind::rail ||
        (wire.kind == PowerWire::Kind::given && wire.layer <= design.chip->signal_layers()[0]);
    if (!is_rail && wire.kind != PowerWire::Kind::pin)
      straps[wire.supply == ground_supply ? 0 : 1].push_back(wire.box);
  }
  if (ring_of(design) != nullptr)
    ring = ring_cells(design, result.constraints.pin_out, result.placement());
  modules.emplace(design);
  if (result.routability && !design.cells.empty())
    cells.emplace(design, *modules, placement, result.die());
  for (int block = 0; block < design.block_count(); ++block) {
    if (const int entry = modules->of_macro(block); modules->entries().size() > 1)
      colours[block] = tint_of(modules->entries()[entry].colour);
    const Master* master = design.master_of(block);
    if (master == nullptr || !placement.blocks[block].placed) continue;
    for (const Rect& side : pin_sides_of(*master))
      pin_sides.push_back(placement.blocks[block].from_own(side));
  }
}

std::vector<Rect> edges_of(std::span<const Rect> outline) {
  std::vector<Rect> edges;
  // An edge is where a strip just outside a part is not covered by another.
  for (const Rect& part : outline) {
    const Rect around = grown(part, 1);
    for (const Rect& strip : {Rect{around.left, part.bottom, part.left, part.top},
                              Rect{part.right, part.bottom, around.right, part.top},
                              Rect{part.left, around.bottom, part.right, part.bottom},
                              Rect{part.left, part.top, part.right, around.top}}) {
      for (const Rect& open : uncovered(strip, outline)) edges.push_back(intersection(open, part));
    }
  }
  return edges;
}

// Pins off track concern the router, and would often outline every macro.
bool is_drawn(const Violation& finding) {
  return finding.where != Rect{} && finding.kind != "tracks";
}

}  // namespace quoin
