// Packing into several bins, one after the other.
#pragma once

#include "placers/packing/pieces/pieces.hpp"

namespace quoin {

struct Bin {
  /// In real units.
  Size size;
  PackedList layout;
};

/// Fills the largest bin in stock, then the next with what is left, and so on. Pieces stay out
/// only when the stock runs out.
std::vector<Bin> fill_bins_in_turn(const Problem& problem, const Pieces& pieces, Budget budget,
                                   const BoxPacker& packer);

Placement placement_of(const Pieces& pieces, const std::vector<Bin>& bins);

}  // namespace quoin
