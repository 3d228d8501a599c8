// Macro placement among standard cells.
//
// Each of several starts clusters the cells, spreads clusters and macros together, lines the macros
// up legally, and then takes turns placing the clusters around them and exchanging equal macros.
// The start with the shortest wires and least dead space wins.
#pragma once

#include <functional>

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

using BlockPlacer = std::function<Outcome(const Problem&, Budget)>;

/// `place_blocks` is given the macros alone, with the cells held still, when lining up fails; or
/// always, with `always_delegate`.
Outcome place_chip(const Problem& problem, Budget budget, const BlockPlacer& place_blocks,
                   bool always_delegate);

/// Adds where the cells would go around these macros, to measure a placement made elsewhere.
Placement with_estimated_cells(const Problem& problem, Placement macros);

}  // namespace quoin
