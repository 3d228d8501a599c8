// Least area for a few dozen blocks: beam searches on ever smaller boxes of random shapes.
#pragma once

#include <optional>

#include "placers/common/problem.hpp"

namespace quoin {

/// Nothing, unless it finds a packing that costs less than `bound`.
std::optional<Outcome> shrink_by_beam(const Problem& problem, Budget budget, double bound);

}  // namespace quoin
