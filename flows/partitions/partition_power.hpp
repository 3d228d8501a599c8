// The power grids of partitions that are built alone, and of the level above them.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

/// Gives the partitions their supply pins, and finds the rows above that no strap would reach.
/// Returns what is left without power. Throws InputError if no grid can be planned.
std::vector<Violation> plan_partition_power(const PowerOptions& options, Files files,
                                            const Problem& chip, Result& result);

}  // namespace quoin
