// Least wirelength in an outline, by annealing with overlaps and then legalising.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// `start` may overlap. `heat` is as for OverlapChain.
Outcome anneal_with_overlaps(const Problem& problem, Budget budget, const Placement& start,
                             double heat = 1);

/// The same in the frame of `posed`, but judged as `goal`, for which can_tighten() must hold. The
/// best chains are tightened again and again as they cool, so they need not close every overlap.
Outcome anneal_and_tighten(const Problem& goal, const Problem& posed, Budget budget,
                           const Placement& start, double heat);

}  // namespace quoin
