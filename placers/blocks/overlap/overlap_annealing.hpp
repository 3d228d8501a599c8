// Least wirelength in an outline, by annealing with overlaps and then legalising.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// `start` may overlap. `heat` is as for OverlapChain.
Outcome anneal_with_overlaps(const Problem& problem, Budget budget, const Placement& start,
                             double heat = 1);

}  // namespace quoin
