// Least wirelength in an outline, by annealing with overlaps and then legalising.
#pragma once

#include "placers/problem.hpp"
#include "placers/search/budget.hpp"

namespace quoin {

/// `start` may overlap. `heat` is as for SqueezeChain.
Outcome squeeze(const Problem& problem, Budget budget, const Placement& start, double heat = 1);

}  // namespace quoin
