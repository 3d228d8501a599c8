// The papers' synthetic instances, as lists with a width and a height on each line.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

enum class Family { squares, tiling, random };

struct Recipe {
  Family group = Family::squares;
  std::optional<std::int64_t> count;
  std::uint64_t seed = 1;
  /// For a tiling.
  Size bin{160, 160};
  std::optional<Coord> min_side;
  /// For random rectangles.
  Coord max_side = 499;
};

/// Hands the text to `write` in parts, so that a list may be longer than memory.
void generate(const Recipe& recipe, const std::function<void(std::string_view)>& write);

/// Cuts `bin` into `count` rectangles, in random order. Each cut goes at a random place across the
/// longer side of a piece, which is picked in proportion to its area.
std::vector<Size> random_tiling(Size bin, std::int64_t count, Coord min_side, std::uint64_t seed);

}  // namespace quoin
