// The default placer: picks and combines the others by size, objective and constraints.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

Outcome place_auto(const Problem& problem, Budget budget);

}  // namespace quoin
