// Reads a script of OpenROAD's pdngen commands.
#pragma once

#include "floorplan/power_grid.hpp"
#include "parsers/files.hpp"
#include "parsers/reading.hpp"

namespace quoin {

/// For a circuit from a DEF or a netlist, with its rules. The DEF's own straps are added.
PowerGrid read_power_script(const Source& source, const Circuit& circuit, Files& files,
                            Reading& reading);

}  // namespace quoin
