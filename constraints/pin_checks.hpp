// Checks the I/O pins that a placement has placed for good.
#pragma once

#include "constraints/constraints.hpp"

namespace quoin {

/// Each is on the die's edge and on a track of its layer, a pitch from the others, and where its
/// rules allow it. All violations are of the kind "pins" or "no-pins".
std::vector<Violation> check_pins(const Design& design, const Constraints& constraints,
                                  const Placement& placement);

}  // namespace quoin
