// Verifies a pad ring: that it is closed, that each cell stands the right way, and its rules.
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

std::vector<Violation> check_pad_ring(const Design& design, const Constraints& constraints,
                                      const Placement& placement);

/// What a ring lacks wherever its pads stand: a pad for a port, or for one of the core's supplies.
std::vector<Violation> missing_pads(const Design& design);

}  // namespace quoin
