// A flow's global placer first pulls the cells to where their wires are shortest, macros or not. A
// macro is as dense as the fillers around it, so cells that land on one feel little push. They are
// thrown off late, to any side, and the placer may stop before the wires have recovered.
#pragma once

#include "placers/chip/global/multilevel_netlist.hpp"

namespace quoin {

/// The share of the cells' area that lies on macros, or in their halos.
double share_on_macros(const Problem& problem, const MultilevelNetlist& netlist,
                       const Layout& layout);

}  // namespace quoin
