// Optimal packing (Huang and Korf 2009): boxes are tested in order of area until one holds all.
// Past the paper it turns pieces, and takes large coordinates by their divisor and subset sums.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// Out of time, it gives the best packing and the lower bound that it has proven.
/// Throws Infeasible on a proof that nothing fits the outline.
Outcome place_exact(const Problem& problem, Budget budget);

/// Proves that `known` is optimal, or finds what is.
Outcome improve_exactly(const Problem& problem, Budget budget, Outcome known);

}  // namespace quoin
