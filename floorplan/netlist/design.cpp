#include "floorplan/netlist/design.hpp"

#include <fmt/format.h>

#include "floorplan/metrics/wirelength.hpp"

namespace quoin {

std::string Units::text(Coord length) const {
  if (length % steps == 0) return std::to_string(length / steps);
  std::string digits = fmt::format("{:.6f}", to_input(static_cast<double>(length)));
  return digits.erase(digits.find_last_not_of('0') + 1);
}

std::string Units::text(Size size) const {
  return text(size.width) + " x " + text(size.height);
}

std::string Units::text(Point point) const {
  return fmt::format("({}, {})", text(point.x), text(point.y));
}

Area Design::block_area() const {
  Area total = 0;
  for (const Block& block : blocks) total += block.area();
  return total;
}

Area Design::cell_area() const {
  Area total = 0;
  for (const Cell& cell : cells) total += cell.size.area();
  if (!chip || !chip->ring) return total;
  for (const Pad& pad : chip->ring->pads) total -= cells[pad.cell].size.area();
  for (const auto* pieces : {&chip->ring->given_pieces, &chip->ring->loose_pieces}) {
    for (const CellId piece : *pieces) total -= cells[piece].size.area();
  }
  return total;
}

bool Design::has_soft_blocks() const {
  return std::ranges::any_of(blocks, [](const Block& block) { return block.soft.has_value(); });
}

bool Design::has_nesting_blocks() const {
  return std::ranges::any_of(blocks, &Block::may_nest);
}

const std::string& Design::owner_name(const Pin& pin) const {
  if (pin.owner == Owner::block) return blocks[pin.index].name;
  return pin.owner == Owner::cell ? cells[pin.cell()].name : terminals[pin.terminal()].name;
}

const MasterPin* Design::master_pin_of(const Pin& pin) const {
  if (!pin.master_pin) return nullptr;
  const MasterId master =
      pin.owner == Owner::block ? blocks[pin.index].master : cells[pin.cell()].master;
  return &chip->library.masters[master].pins[pin.master_pin];
}

void Design::add_net(std::string net_name, std::span<const Pin> net_pins, double weight) {
  QUOIN_ASSERT(is_net_weight(weight));
  nets.push_back({std::move(net_name), weight, static_cast<int>(pins.size()),
                  static_cast<int>(net_pins.size())});
  pins.insert(pins.end(), net_pins.begin(), net_pins.end());
}

Margins overhang_of(const Design& design, int block, bool on_cell_layers) {
  const Master* master = design.master_of(block);
  if (master == nullptr || master->overhang.empty() || design.blocks[block].is_overlay) return {};
  const Library& library = design.chip->library;
  return on_cell_layers ? library.overhang_margins(*master, library.cell_layer())
                        : library.overhang_margins(*master);
}

WireRc wire_rc_of(const Design& design) {
  // A wire at this pitch in microns, and the powers of the pitch that others follow.
  constexpr double reference_pitch = 0.14;
  constexpr WireRc reference{2.5, 0.1};
  constexpr WireRc powers{-1.6, -0.3};
  Coord pitch = unbounded;
  for (const RoutingLayer& layer : design.chip->library.layers) {
    if (layer.pitch > 0) pitch = std::min(pitch, layer.pitch);
  }
  const double ratio =
      pitch < unbounded ? design.units.to_input(static_cast<double>(pitch)) / reference_pitch : 1;
  return design.chip->known_wire_rc().value_or(
      WireRc{reference.ohms * std::pow(ratio, powers.ohms),
             reference.femtofarads * std::pow(ratio, powers.femtofarads)});
}

void scale_terminals(Design& design, const Rect& outline) {
  Bounds frame;
  for (const Terminal& terminal : design.terminals) {
    if (terminal.position) frame.add(*terminal.position);
  }
  for (Terminal& terminal : design.terminals) {
    if (!terminal.position) continue;
    for (const Axis axis : both_axes) {
      double& at = (*terminal.position)[axis];
      const double span = frame.high[axis] - frame.low[axis];
      const double share = span > 0 ? (at - frame.low[axis]) / span : 0;
      at = to_real(outline.low())[axis] + share * static_cast<double>(outline.size()[axis]);
    }
  }
}

Design with_bounding_boxes(Design design) {
  for (Block& block : design.blocks) {
    if (block.may_nest()) block.outline.clear();
  }
  return design;
}

void center_pins(Design& design) {
  for (Pin& pin : design.pins) pin.offset = {};
}

}  // namespace quoin
