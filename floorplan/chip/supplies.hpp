// Which net each supply pin is on, and which two nets are the core's.
#pragma once

#include "floorplan/netlist/design.hpp"

namespace quoin {

/// The entry for that pin, which is added if it is new.
SupplyConnection& connection_of(std::vector<SupplyConnection>& supplies, MasterPinId pin);
/// The same, but with nothing known of a pin that has no entry.
SupplyConnection known_of(std::span<const SupplyConnection> supplies, MasterPinId pin);

/// Whether a pin of a standard cell runs along the edge of its row.
bool is_rail(const Master& master, const MasterPin& pin);

/// Whether a pin or a net has the name of the cells' rails, or one that the open platforms keep for
/// that supply of the core.
bool is_usual_supply_name(const Chip& chip, std::string_view name, int supply);

/// By the design alone: the nets of the cells' rails, or else nets of macros and pads that have the
/// usual names, or else VDD and VSS.
std::array<std::string, 2> find_core_supplies(const Design& design);

/// The net that the pin is known to be on. Failing that, the core's for a pin with its usual name.
/// Empty for any other, which may need another voltage.
std::string supply_net_of(const Chip& chip, const MasterPin& pin, const SupplyConnection& known);

inline int polarity_of(const MasterPin& pin) {
  return pin.is_ground ? ground_supply : power_supply;
}

}  // namespace quoin
