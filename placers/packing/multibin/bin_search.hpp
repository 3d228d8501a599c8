// The fewest bins. The emptiest bin is tipped into a pool, and the others are repacked with the
// pool, up to three at a time, until it is empty. Pieces that linger there grow in value, so they
// come to displace easier ones.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

Outcome search_bins(const Problem& problem, Budget budget);

}  // namespace quoin
