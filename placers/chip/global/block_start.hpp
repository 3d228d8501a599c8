// A start for annealing, for designs of many blocks and no cells.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// The blocks, spread from the middle by global placement. They still overlap a little.
Placement analytical_start(const Problem& problem, Budget budget);

}  // namespace quoin
