// Half-perimeter wirelength over a flat netlist, in double precision. `position_of` takes a pin.
// BatchHpwl and IncrementalHpwl are the vector forms, for the annealers' inner loops.
#pragma once

#include "placers/wirelength/flat_netlist.hpp"

namespace quoin {

double net_hpwl(const FlatNetlist& netlist, const FlatNetlist::Net& net, const auto& position_of) {
  Bounds bounds = net.fixed;
  for (const FlatNetlist::Pin& pin : netlist.pins_of(net)) bounds.add(position_of(pin));
  return net.weight * bounds.half_perimeter();
}

/// The length of the nets on one block, in a netlist of blocks.
inline double hpwl_around(int block, const FlatNetlist& netlist, const Placement& placement) {
  const auto position_of = [&](const FlatNetlist::Pin& pin) {
    const PlacedBlock& owner = placement.blocks[pin.node];
    return owner.box.center() + pin.stretched(owner.shape(), owner.orient);
  };
  double length = 0;
  for (const FlatNetlist::Link& link : netlist.links_of(block))
    length += net_hpwl(netlist, netlist.nets()[link.net], position_of);
  return length;
}

}  // namespace quoin
