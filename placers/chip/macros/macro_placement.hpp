// Macro placement among standard cells: picks the search, and finishes what it finds.
#pragma once

#include <functional>

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

using BlockPlacer = std::function<Outcome(const Problem&, Budget)>;

/// `place_blocks` is given the macros alone, with the cells held still, if no search finds a legal
/// arrangement; or in place of a search, with `always_delegate`.
Outcome place_chip(const Problem& given, Budget budget, const BlockPlacer& place_blocks,
                   bool always_delegate);

}  // namespace quoin
