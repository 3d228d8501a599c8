// Fits a few dozen pieces into one box by a beam search over skylines. Each level adds one piece to
// the narrowest valley, in every possible way, and keeps the most promising skylines.
#pragma once

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// The pieces that are left are one bit each.
inline constexpr int most_beam_pieces = 64;

/// How many skylines each level keeps, and what it weighs against their wasted area.
struct Beam {
  int width = 300;
  /// In mean piece areas. A skyline of few ledges is easier to go on with.
  double ledge_cost = 0.03;
  /// Without this gain for large pieces, the small ones would all be used up first.
  double size_gain = 0.03;
};

/// The layout holds all pieces or none. `task` must have no obstacles.
Filling fit_by_beam(const BoxTask& task, const Beam& beam, const Budget& budget);

}  // namespace quoin
