// Decides whether pieces fit in a box: all x coordinates first, and then y (Huang and Korf 2009).
#pragma once

#include <optional>

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

struct Containment {
  /// Set if they fit.
  std::optional<PackedList> layout;
  /// False if the budget ran out first.
  bool is_decided = false;
  std::int64_t nodes = 0;
};

struct ContainmentOptions {
  /// The paper's composition and contiguity rules.
  bool infers = true;
  /// Whether the interval search may be used where the grid is small enough for it.
  bool uses_intervals = true;
};

inline constexpr int most_exact_pieces = 64;

/// Searches on all cores, and charges `budget`. The layout does not depend on their number.
Containment contain(std::span<const Piece> pieces, Size box, Budget& budget,
                    ContainmentOptions options = {});

}  // namespace quoin
