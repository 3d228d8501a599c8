// The search for a mixed-size circuit that has no routing layers, where only wirelength counts.
// Many coarse placements of macros and cells together are made and disturbed, and the best are
// refined level by level, fewer at each.
#pragma once

#include "placers/chip/macros/arrangement_search.hpp"

namespace quoin {

Finalists search_wirelength(const Problem& problem, const Estimator& estimator,
                            const Budget& budget);

}  // namespace quoin
