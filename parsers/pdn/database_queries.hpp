// The little of OpenROAD's database that scripts of power grids ask: the macros and their masters.
#pragma once

#include "floorplan/netlist/design.hpp"
#include "parsers/tcl/flow_script.hpp"

namespace quoin {

/// Any other method gives a notice and an empty result.
void define_database_queries(FlowScript& script, const Design& design);

}  // namespace quoin
