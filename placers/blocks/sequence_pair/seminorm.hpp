// SEMINORM-SP: annealing over semi-normalised sequence pairs (Pisinger 2007, section 5).
// Unlike the paper it also swaps blocks in both sequences at once, prefers partners of like size
// or nearby, starts much colder, and cools a population of chains rather than one.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// For any objective.
Outcome place_seminorm(const Problem& problem, Budget budget);

/// The least area; or, under the wirelength objective, the first packing that fits the outline.
Outcome anneal_area(const Problem& problem, Budget budget);

/// The least wirelength in the problem's outline. `heat` is as for WireChain.
Outcome anneal_wirelength(const Problem& problem, Budget budget, const Placement& start,
                          double heat = 1);

}  // namespace quoin
