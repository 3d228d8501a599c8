// How many bins of one size some pieces need at the least.
#pragma once

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// The area bound after rescaling the sides by dual feasible functions (Fekete and Schepers 2004).
int least_bins(std::span<const Piece> pieces, Size bin);

}  // namespace quoin
