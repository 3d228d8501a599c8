// Quick proofs that the rules on I/O pins cannot all be met.
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

/// How much of a span is on the die's edge, and under no no-pins rule.
Coord open_length(const Floor& floor, const Constraints& constraints, const EdgeSpan& span);

/// " (pins at a.xml:3, no-pins at a.xml:4)" for the rules of one side or, with no_side, of all.
std::string pin_rules_text(const Constraints& constraints, Sides side);

/// Throws Infeasible with the rules' lines.
void refuse_pin_conflicts(const Design& design, const Constraints& constraints);

}  // namespace quoin
