// Placing under rules that relate blocks. Only squeezing can work towards those.
#pragma once

#include "placers/problem.hpp"
#include "placers/search/budget.hpp"

namespace quoin {

/// `untied` is a placement that minds no ties. It suggests the outline if the problem has none,
/// and with `keeps_start` it is repaired rather than replaced.
Outcome place_with_ties(const Problem& problem, Budget budget, const Outcome& untied,
                        bool keeps_start);

}  // namespace quoin
