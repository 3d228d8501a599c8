// The best-fit heuristic of Thiebaut's "2D-packing a billion rectangles": the lowest free segment
// takes the widest piece that fits it, and of those the tallest.
// Unlike the paper, segments lie across the strip and the sweep goes up; only the current line is
// kept; segments at one level are served from the left; and a piece that would leave a gap too
// narrow for any other gives way to a narrower one.
#pragma once

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// O(n log n) without obstacles. Pieces may come in any order.
PackedList pack_by_segments(const BoxTask& task);

/// The same, after the largest pieces have gone into the corners and along the borders.
PackedList pack_borders_first(const BoxTask& task);

}  // namespace quoin
