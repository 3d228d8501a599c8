// Placing under rules that relate blocks. Only annealing with overlaps can meet those.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// `unconstrained` is a placement that ignores them. It suggests the outline if the problem has
/// none, and with `keeps_start` it is repaired rather than replaced.
Outcome place_with_relative_constraints(const Problem& problem, Budget budget,
                                        const Outcome& unconstrained, bool keeps_start);

}  // namespace quoin
