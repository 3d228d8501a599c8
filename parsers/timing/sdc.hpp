// Reads SDC by running it as the Tcl script that it is.
#pragma once

#include "floorplan/timing_constraints.hpp"
#include "parsers/reading.hpp"

namespace quoin::sdc {

/// Adds to `timing.constraints`, in the units of `timing.library`. Commands that are not modelled,
/// and names that match nothing, are warned of once for each kind.
void read_into(TimingData& timing, const Source& source, const Design& design, Reading& reading);

}  // namespace quoin::sdc
