// Puts what a power grid misses or shorts into words, with what would help.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

/// One for each master of which the grid can reach some macro nowhere.
std::vector<std::string> unpowerable_macros(const Problem& problem);

/// Builds the grid, and adds its faults to the verdict. With `suggests_moves`, each has the least
/// move that would mend it.
void check_power(const Problem& problem, bool suggests_moves, Result& result);

}  // namespace quoin
