// Packing with BoxSearch. It knows outlines, halos and orientations, and no other rule.
#pragma once

#include "placers/problem.hpp"
#include "placers/search/budget.hpp"

namespace quoin {

bool skyline_can_take(const Problem& problem);

/// Packs as much as it can into the outline, and stops when that is everything.
Outcome fill_outline(const Problem& problem, Budget budget);

}  // namespace quoin
