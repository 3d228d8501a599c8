// Puts what a power grid misses into words, with what would help.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

/// One for each master of which the grid can reach some macro nowhere.
std::vector<std::string> unpowerable_macros(const Problem& problem);

/// Each with the least move that would mend it, if `suggests_moves`.
std::vector<Violation> power_warnings(const Problem& problem, const Placement& placement,
                                      std::span<const PowerFault> faults, bool suggests_moves);

}  // namespace quoin
