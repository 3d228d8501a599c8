// Quick proofs, made before any search, that the constraints cannot be met.
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

/// Throws Infeasible, naming the rules at fault. Returning proves nothing.
void refuse_conflicts(const Design& design, const Constraints& constraints);

}  // namespace quoin
