// Macros in rows and columns, with channels where their pins face each other.
#pragma once

#include "placers/chip/macros/macro_legalizer.hpp"
#include "placers/common/random.hpp"

namespace quoin {

/// Which of the columns, or of the rows, are mirrored.
enum class Facing { none, all, odd, even };

struct ArrayShape {
  int columns = 1;
  bool is_turned = false;
  /// Along x, and along y.
  std::array<Facing, 2> facing{};
  double channel_factor = 1;

  /// With a facing drawn at random.
  static ArrayShape drawn(int columns, bool is_turned, double channel_factor, Random& random);
};

/// `macros` fill the rows from the lower left.
Unit array_of(const Problem& problem, const PinChannels& channels, std::span<const int> macros,
              const ArrayShape& shape, RealPoint center);

/// The free macros of each master whose names differ only in their numbers, in natural order.
std::vector<std::vector<int>> macro_families(const Problem& problem);

RealPoint center_of(const Unit& unit);
void move_to(RealPoint center, Unit& unit);

}  // namespace quoin
