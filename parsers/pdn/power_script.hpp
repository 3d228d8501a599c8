// Reads a script of OpenROAD's pdngen commands.
#pragma once

#include "floorplan/chip/power_grid.hpp"
#include "parsers/io/files.hpp"
#include "parsers/pdn/given_power.hpp"

namespace quoin {

struct PowerScript {
  PowerGrid grid;
  /// By block, and by pad of the ring: with the nets that the script connects them to.
  SupplyNets macro_supplies;
  SupplyNets pad_supplies;
};

/// For a circuit from a DEF or a netlist, with its rules. The DEF's own straps are added.
PowerScript read_power_script(const Source& source, const Circuit& circuit, Files& files,
                              Reading& reading);

}  // namespace quoin
