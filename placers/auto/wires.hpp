// How `auto` shortens wires inside an outline.
#pragma once

#include "placers/problem.hpp"
#include "placers/search/budget.hpp"

namespace quoin {

/// Never worse than `packing`.
Outcome shorten_wires(const Problem& problem, Budget budget, const Outcome& packing);

}  // namespace quoin
