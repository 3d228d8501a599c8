// Finds out which soft rules can be met together, by searching with some of them as hard ones.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

Outcome place_with_soft_rules(const Problem& problem, Budget budget,
                              const std::function<Outcome(const Problem&, Budget)>& place);

}  // namespace quoin
