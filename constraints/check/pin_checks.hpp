// Checks the I/O pins of a chip. All violations are of the kind "pins" or "no-pins".
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

/// Each pin that the placement has placed for good is on the die's edge and on a track of its
/// layer, clear of other metal, and where its rules allow it.
std::vector<Violation> check_pins(const Design& design, const Constraints& constraints,
                                  const Placement& placement);

/// Those that fail there, with all others of their rules.
std::vector<TerminalId> misplaced_pins(const Design& design, const Constraints& constraints,
                                       const Placement& placement);

/// The pins that the design itself places keep their rules, and touch no special net.
std::vector<Violation> check_given_pins(const Design& design, const Constraints& constraints);

}  // namespace quoin
