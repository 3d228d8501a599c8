// Verifies a pad ring: that it is closed, that each cell stands the right way, and its rules.
#pragma once

#include "constraints/constraints.hpp"

namespace quoin {

/// Pads that the design places itself need close a ring only if it has corners or fillers too.
std::vector<Violation> check_pad_ring(const Design& design, const Constraints& constraints,
                                      const Placement& placement);

}  // namespace quoin
