#include "placers/analytic/cloud.hpp"

#include <cmath>

#include "floorplan/region.hpp"
#include "floorplan/wirelength.hpp"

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

Cloud::Cloud(const Problem& problem, const Placement& placement) : orients(problem.size()) {
  const Design& design = problem.design;
  const Spot middle = problem.frame.center();
  bodies.resize(problem.size(), {middle});

  // Fixed cells are keepouts already, so here they are only points. Without a position, a fixed
  // thing has no body and its pins are left out.
  const auto add_body = [&](std::optional<Spot> at, Spot size, bool movable) {
    if (!at && !movable) return -1;
    bodies.push_back({at.value_or(middle), movable ? size : Spot{}, movable});
    return static_cast<int>(bodies.size()) - 1;
  };
  const double growth = design.cells.empty() ? 1 : 1 / std::sqrt(cell_density(problem));
  for (std::size_t index = 0; index < design.cells.size(); ++index) {
    const auto [width, height] = design.cells[index].size;
    const bool is_placed = !placement.cells.empty() && placement.cells[index].placed;
    body_of_cell.push_back(
        add_body(is_placed ? std::optional(placement.cells[index].box.center()) : std::nullopt,
                 {growth * static_cast<double>(width), growth * static_cast<double>(height)},
                 !design.cells[index].fixed));
  }
  std::vector<int> body_of_terminal;
  body_of_terminal.reserve(design.terminals.size());
  for (const Terminal& terminal : design.terminals)
    body_of_terminal.push_back(add_body(terminal.position, {}, false));

  for (const Net& net : design.nets) {
    for (const quoin::Pin& pin : design.pins_of(net)) {
      const int body =
          pin.owner == Owner::block
              ? pin.index
              : (pin.owner == Owner::cell ? body_of_cell : body_of_terminal)[pin.index];
      if (body >= 0)
        pins.push_back(
            {body, {static_cast<float>(pin.offset.x), static_cast<float>(pin.offset.y)}});
    }
    const std::size_t degree = pins.size() - first_pin.back();
    if (degree < 2 || degree > largest_net || net.weight == 0) {
      pins.resize(first_pin.back());
    } else {
      first_pin.push_back(static_cast<int>(pins.size()));
      weights.push_back(static_cast<float>(net.weight));
    }
  }
}

double Cloud::hpwl() const {
  double total = 0;
  for (int net = 0; net < net_count(); ++net) {
    Bounds bounds;
    for (const Pin& pin : pins_of(net)) bounds.add(bodies[pin.body].center + offset_of(pin));
    total += weights[net] * bounds.half_perimeter();
  }
  return total;
}

void Cloud::set_blocks(const Problem& problem, const Placement& placement, bool movable) {
  for (int block = 0; block < problem.size(); ++block) {
    const Rect footprint = problem.footprint(block, placement);
    bodies[block] = {placement.blocks[block].box.center(),
                     to_spot(footprint.high() - footprint.low()),
                     movable && !problem.limits.blocks[block].is_pinned()};
    orients[block] = placement.blocks[block].orient;
  }
}

Placement Cloud::blocks_at_bodies(Placement shapes) const {
  for (int block = 0; PlacedBlock & placed : shapes.blocks) {
    const Spot way = bodies[block++].center - placed.box.center();
    placed.box = placed.box.moved({std::llround(way.x), std::llround(way.y)});
  }
  return shapes;
}

Design blocks_among(const Design& design, const Cloud& cloud) {
  Design result{
      .name = design.name, .units = design.units, .blocks = design.blocks, .chip = design.chip};
  std::vector<Pin> pins;
  for (int net = 0; net < cloud.net_count(); ++net) {
    pins.clear();
    Bounds others;
    for (const Cloud::Pin& pin : cloud.pins_of(net)) {
      if (pin.body < design.block_count()) {
        pins.push_back({Owner::block, pin.body, {pin.offset.x, pin.offset.y}});
      } else {
        others.add(cloud.bodies[pin.body].center + cloud.offset_of(pin));
      }
    }
    if (pins.empty()) continue;
    for (const Spot corner : {others.low, others.high}) {
      if (others.empty()) break;
      pins.push_back({Owner::terminal, static_cast<int>(result.terminals.size())});
      result.terminals.push_back({"", corner});
    }
    result.add_net("", pins, cloud.weights[net]);
  }
  return result;
}

}  // namespace quoin
