// Partitions as designs of their own.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

/// Of each partition's design, abstract and files: only letters, digits and underscores.
std::vector<std::string> design_names(std::span<const Partition> partitions);

/// With its lower left corner as the origin.
std::string to_partition_def(const Result& result, int index);
/// Its outline and pins, for the level above.
std::string to_partition_lef(const Result& result, int index);

}  // namespace quoin
