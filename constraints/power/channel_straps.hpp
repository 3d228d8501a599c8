// Where macros cut rails or straps off from the layer above, pdngen tries to add a short strap.
#pragma once

#include <set>

#include "constraints/power/wiring.hpp"
#include "floorplan/chip/chip.hpp"

namespace quoin::power {

/// Neighbouring wires of one layer that have no via upwards.
struct OpenChannel {
  /// Around the wires, and with what a new strap may reach beyond each of them.
  Rect wires;
  Rect area;
  /// The part of the area that the straps along its edges leave.
  Rect room;
  std::set<int> supplies;
  LayerId layer;
  /// The straps that should have crossed them.
  const StrapRule* feeder = nullptr;
};

/// Returns the channels that no strap fits into, on which pdngen stops.
std::vector<OpenChannel> add_channel_straps(const PowerGrid& grid, const Chip& chip,
                                            const Rect& core, Wiring& wiring);

/// Makes the vias of the core's grid.
void connect_core(const PowerGrid& grid, Wiring& wiring, int first_new = 0);

}  // namespace quoin::power
