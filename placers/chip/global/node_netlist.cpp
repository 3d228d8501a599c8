#include "placers/chip/global/node_netlist.hpp"

#include <cmath>

#include "floorplan/region.hpp"
#include "floorplan/wirelength.hpp"
#include "placers/wirelength/hpwl.hpp"

namespace quoin {
namespace {

constexpr std::size_t largest_net = 400;

/// The target density, raised if the cells would not fit at it.
double cell_density(const Problem& problem) {
  double free = problem.frame.real_area();
  std::vector<Rect> taken;
  for (const Keepout& keepout : problem.limits.keepouts) {
    if (keepout.binds.empty()) taken.push_back(keepout.box);
  }
  for (int block = 0; block < problem.size(); ++block) {
    const BlockLimits& limits = problem.limits.blocks[block];
    const Orient orient = limits.orients[0];
    const Rect box =
        limits.footprint({Rect::at(limits.is_pinned() ? limits.corner.low() : Point{},
                                   oriented(problem.design.blocks[block].size, orient)),
                          orient});
    if (limits.is_pinned()) {
      taken.push_back(box);
    } else {
      free -= static_cast<double>(box.area());
    }
  }
  free -= problem.frame.real_area();
  for (const Rect& open : uncovered(problem.frame, taken)) free += open.real_area();
  double needed = 0;
  for (const Cell& cell : problem.design.cells)
    needed += cell.fixed ? 0 : static_cast<double>(cell.size.area());
  return std::max(problem.cell_density, 1.02 * needed / std::max(free, 1.0));
}

}  // namespace

NodeNetlist::NodeNetlist(const Problem& problem, const Placement& placement)
    : orients(problem.size()) {
  const Design& design = problem.design;
  const RealPoint middle = problem.frame.center();
  nodes.resize(problem.size(), {middle});

  // Fixed cells are keepouts already, so here they are only points. Without a position, a fixed
  // thing has no node and its pins are left out.
  const auto add_node = [&](std::optional<RealPoint> at, RealPoint size, bool movable) {
    if (!at && !movable) return -1;
    nodes.push_back({at.value_or(middle), movable ? size : RealPoint{}, movable});
    return static_cast<int>(nodes.size()) - 1;
  };
  const double growth = design.cells.empty() ? 1 : 1 / std::sqrt(cell_density(problem));
  for (const CellId index : design.cells.ids()) {
    const auto [width, height] = design.cells[index].size;
    const bool is_placed = !placement.cells.empty() && placement.cells[index].placed;
    node_of_cell.push_back(
        add_node(is_placed ? std::optional(placement.cells[index].box.center()) : std::nullopt,
                 {growth * static_cast<double>(width), growth * static_cast<double>(height)},
                 !design.cells[index].fixed));
  }
  IdVector<TerminalId, int> node_of_terminal;
  node_of_terminal.reserve(design.terminals.size());
  for (const Terminal& terminal : design.terminals)
    node_of_terminal.push_back(add_node(terminal.position, {}, false));

  std::vector<Pin> pins;
  for (const Net& net : design.nets) {
    pins.clear();
    for (const quoin::Pin& pin : design.pins_of(net)) {
      const int node = pin.owner == Owner::block  ? pin.index
                       : pin.owner == Owner::cell ? node_of_cell[pin.cell()]
                                                  : node_of_terminal[pin.terminal()];
      if (node >= 0)
        pins.push_back(
            {node, {static_cast<float>(pin.offset.x), static_cast<float>(pin.offset.y)}});
    }
    if (pins.size() >= 2 && pins.size() <= largest_net && net.weight > 0)
      wires.add_net(pins, static_cast<float>(net.weight));
  }
}

double NodeNetlist::hpwl() const {
  return total_hpwl(wires, [&](const Pin& pin) { return nodes[pin.node].center + offset_of(pin); });
}

void NodeNetlist::set_blocks(const Problem& problem, const Placement& placement, bool movable) {
  for (int block = 0; block < problem.size(); ++block) {
    const Rect footprint = problem.footprint(block, placement);
    nodes[block] = {placement.blocks[block].box.center(),
                    to_real(footprint.high() - footprint.low()),
                    movable && !problem.limits.blocks[block].is_pinned()};
    orients[block] = placement.blocks[block].orient;
  }
}

Placement NodeNetlist::blocks_at_nodes(Placement shapes) const {
  for (int block = 0; PlacedBlock & placed : shapes.blocks) {
    const RealPoint way = nodes[block++].center - placed.box.center();
    placed.box = placed.box.moved({std::llround(way.x), std::llround(way.y)});
  }
  return shapes;
}

Design blocks_among(const Design& design, const NodeNetlist& netlist) {
  Design result{
      .name = design.name, .units = design.units, .blocks = design.blocks, .chip = design.chip};
  std::vector<Pin> pins;
  for (int net = 0; net < netlist.net_count(); ++net) {
    pins.clear();
    Bounds others;
    for (const NodeNetlist::Pin& pin : netlist.pins_of(net)) {
      if (pin.node < design.block_count()) {
        pins.push_back({Owner::block, pin.node, {pin.offset.x, pin.offset.y}});
      } else {
        others.add(netlist.nodes[pin.node].center + netlist.offset_of(pin));
      }
    }
    if (pins.empty()) continue;
    for (const RealPoint corner : {others.low, others.high}) {
      if (others.empty()) break;
      pins.push_back({Owner::terminal, static_cast<int>(result.terminals.size())});
      result.terminals.push_back({"", corner});
    }
    result.add_net("", pins, netlist.weight_of(net));
  }
  return result;
}

}  // namespace quoin
