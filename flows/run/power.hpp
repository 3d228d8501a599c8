// The power grid in a run: reading it, and putting what it misses into words.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

/// From --power-grid, or as --export pdngen plans it, or else the straps that the DEF has.
void load_power_grid(const Request& request, Files& files, Circuit& circuit, Reading& reading);

/// One for each master of which the grid can reach some macro nowhere.
std::vector<std::string> unpowerable_macros(const Problem& problem);

/// Each with the least move that would mend it, if `suggests_moves`.
std::vector<Violation> power_warnings(const Problem& problem, const Placement& placement,
                                      std::span<const PowerFault> faults, bool suggests_moves);

}  // namespace quoin
