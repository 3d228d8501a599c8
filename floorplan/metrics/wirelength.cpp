#include "floorplan/metrics/wirelength.hpp"

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/netlist/buffer_trees.hpp"

namespace quoin {

RealPoint stretched(RealPoint offset, const Block& block, Size shape) {
  if (!block.soft || block.size.area() == 0) return offset;
  for (const Axis axis : both_axes) {
    offset[axis] *= static_cast<double>(shape[axis]) / static_cast<double>(block.size[axis]);
  }
  return offset;
}

std::optional<RealPoint> terminal_position(const Design& design, const Placement& placement,
                                           TerminalId terminal) {
  if (!placement.terminals.empty()) {
    if (const auto& placed = placement.terminals[terminal]) return placed->position;
  }
  const PadPort* port = ring_of(design) != nullptr ? ring_of(design)->port(terminal) : nullptr;
  if (port != nullptr && !design.terminals[terminal].position &&
      place_of(port->pad, placement).placed)
    return placement.cells[port->pad].from_own(port->shape.box).center();
  return design.terminals[terminal].position;
}

std::optional<RealPoint> pin_position(const Design& design, const Placement& placement,
                                      const Pin& pin) {
  if (pin.owner == Owner::terminal) return terminal_position(design, placement, pin.terminal());
  if (pin.owner == Owner::cell) {
    if (placement.cells.empty() || !placement.cells[pin.cell()].placed) return std::nullopt;
    return placement.cells[pin.cell()].box.center() +
           oriented(pin.offset, placement.cells[pin.cell()].orient);
  }
  const PlacedBlock& owner = placement.blocks[pin.index];
  if (!owner.placed) return std::nullopt;
  const RealPoint offset = stretched(pin.offset, design.blocks[pin.index], owner.shape());
  return owner.box.center() + oriented(offset, owner.orient);
}

Bounds net_bounds(const Design& design, const Placement& placement, const Net& net) {
  Bounds bounds;
  for (const Pin& pin : design.pins_of(net)) {
    if (const auto position = pin_position(design, placement, pin)) bounds.add(*position);
  }
  return bounds;
}

double hpwl(const Design& design, const Placement& placement) {
  double total = 0;
  for (const Net& net : design.nets) {
    total += net.weight * net_bounds(design, placement, net).half_perimeter();
  }
  return total;
}

double unbuffered_hpwl(const Design& design, const Placement& placement) {
  const BufferTrees trees(design);
  double total = 0;
  for (const NetId net : design.nets.ids()) {
    if (trees.root_of(net) != net) continue;
    Bounds bounds;
    trees.for_each_pin(net, [&](int pin) {
      if (const auto at = pin_position(design, placement, design.pins[pin])) bounds.add(*at);
    });
    total += design.nets[net].weight * bounds.half_perimeter();
  }
  return total;
}

}  // namespace quoin
