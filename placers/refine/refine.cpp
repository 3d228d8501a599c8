#include "placers/refine/refine.hpp"

#include <utility>

#include "placers/refine/slide.hpp"

namespace quoin {
double length_around(int block, const Netlist& netlist, const Placement& placement) {
  double length = 0;
  for (const Netlist::Link& link : netlist.links_of(block)) {
    const Netlist::Net& net = netlist.nets()[link.net];
    Bounds bounds = net.fixed;
    for (const Netlist::Pin& pin : netlist.pins_of(net)) {
      const PlacedBlock& owner = placement.blocks[pin.block];
      bounds.add(owner.box.center() + pin.offset(owner.shape(), owner.orient));
    }
    length += net.weight * bounds.half_perimeter();
  }
  return length;
}

bool flip_blocks(const Problem& problem, const Netlist& netlist, Placement& placement) {
  bool has_flipped = false;
  for (int block = 0; netlist.has_offsets() && block < problem.size(); ++block) {
    const BlockLimits& limits = problem.limits.blocks[block];
    PlacedBlock& placed = placement.blocks[block];
    double shortest = length_around(block, netlist, placement);
    for (const Orient orient : all_orients) {
      const PlacedBlock flipped{placed.box, orient};
      if (!limits.orients.contains(orient) || flipped.shape() != placed.shape() ||
          limits.footprint(flipped) != limits.footprint(placed))
        continue;
      const PlacedBlock before = std::exchange(placed, flipped);
      if (const double length = length_around(block, netlist, placement);
          length < shortest * (1 - 1e-12)) {
        shortest = length;
        has_flipped = true;
      } else {
        placed = before;
      }
    }
  }
  return has_flipped;
}

Placement refined(const Problem& problem, Placement placement, const Budget& budget) {
  if (budget.expired()) return placement;
  const Netlist netlist(problem.design);
  const bool is_small = netlist.pins().size() < 1500;
  const Coord reach = is_small ? unbounded : 1 + static_cast<Coord>(0.15 * problem.mean_side());
  double length = hpwl(problem.design, placement);
  for (int pass = 0; pass < 10; ++pass) {
    const double before = length;
    for (const Axis axis : both_axes) {
      if (budget.expired()) return placement;
      Placement trial = placement;
      slide_to_wires(problem, netlist, axis, reach, trial);
      while (flip_blocks(problem, netlist, trial)) continue;
      if (const double shorter = hpwl(problem.design, trial); shorter < length) {
        placement = std::move(trial);
        length = shorter;
      }
    }
    if (length > before * (1 - 2e-5)) break;
  }
  return placement;
}

}  // namespace quoin
