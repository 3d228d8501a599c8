// What a DEF says of power: its rows, its straps, and the nets of its macros' supply pins.
#pragma once

#include "floorplan/chip/power_grid.hpp"
#include "parsers/common/reading.hpp"

namespace quoin {

/// By block: each supply pin that has shapes.
using SupplyNets = std::vector<std::vector<SupplyConnection>>;

/// A pin that the DEF does not connect is on the special net of its own name, if there is one.
SupplyNets supply_nets_of(const Design& design);

/// The place of that supply, which is added if it is new.
int supply_named(PowerGrid& grid, std::string_view net);

/// Adds the rows, the pins, and the DEF's wires of those supplies.
void complete_power_grid(const Circuit& circuit, const SupplyNets& nets, PowerGrid& grid);

/// Of the DEF's straps alone, each of which may feed any pin below it. Nothing if no strap for a
/// macro's supply crosses the core above its pins.
std::optional<PowerGrid> given_power_grid(const Circuit& circuit);

}  // namespace quoin
