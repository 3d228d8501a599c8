// Several different good floorplans of one problem.
#pragma once

#include <string_view>

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// Up to `count` legal ones, from the densest to the one with the shortest wires, or on a chip from
/// the best down. If none is legal, the best attempt. They share the budget.
std::vector<Outcome> place_candidates(std::string_view placer, const Problem& problem,
                                      Budget budget, int count);

}  // namespace quoin
