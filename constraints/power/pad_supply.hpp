// Where the power grid meets the pad ring: it must keep off the pads' metal, and be joined to their
// rails.
#pragma once

#include "constraints/power/network.hpp"

namespace quoin {

/// The wire by which pdngen takes a supply from a pad towards the core.
struct PadLink {
  /// Of the pad's pin, and of the wire. They are one layer for a pin at the pad's edge.
  LayerId pin;
  LayerId wire;
};

/// From the shapes of the pin that face the core, or else from above its highest rail.
std::vector<PadLink> pad_links(const Chip& chip, const Master& pad, const MasterPin& pin);

std::vector<PowerFault> pad_supply_faults(const Design& design, const Placement& placement);

}  // namespace quoin
