// Plans a power grid for a chip that has none, as a script for OpenROAD's pdngen.
#pragma once

#include "floorplan/design.hpp"

namespace quoin {

/// It depends on the layers and the masters, and not on where macros are. Throws InputError if the
/// cells have no supply pins, or the layers cannot carry a grid.
std::string planned_power_script(const Design& design);

}  // namespace quoin
