// The nets that run straight from a pad to a macro.
#pragma once

#include "floorplan/netlist/design.hpp"

namespace quoin {

/// Makes them weigh more: no buffer mends a long one, and an analog one picks up noise.
void emphasize_pad_nets(const PadRing& ring, Design& design);

}  // namespace quoin
