// How `auto` shortens wires inside an outline.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// Never worse than `packing`.
Outcome shorten_wires(const Problem& problem, Budget budget, const Outcome& packing);

}  // namespace quoin
