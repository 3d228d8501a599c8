// The default placer: picks and combines the others by size, objective and constraints.
#pragma once

#include "placers/problem.hpp"
#include "placers/search/budget.hpp"

namespace quoin {

Outcome place_auto(const Problem& problem, Budget budget);

}  // namespace quoin
