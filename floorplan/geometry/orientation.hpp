// The eight orientations of a block, under their DEF names.
#pragma once

#include <array>
#include <bit>
#include <initializer_list>
#include <optional>
#include <string_view>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

/// Bit 2 exchanges x and y; after that, bit 0 negates x and bit 1 negates y.
enum class Orient : std::uint8_t { N, FN, FS, S, FW, W, E, FE };

inline constexpr std::array all_orients{Orient::N, Orient::FN, Orient::FS, Orient::S,
                                        Orient::W, Orient::E,  Orient::FW, Orient::FE};

constexpr bool is_turned(Orient orient) {
  return (static_cast<int>(orient) & 4) != 0;
}

/// The orientation that a placed block has after its `axis` coordinate is negated.
constexpr Orient mirrored(Orient orient, Axis axis) {
  return static_cast<Orient>(static_cast<int>(orient) ^ (axis == Axis::x ? 1 : 2));
}

/// Also undoes the orientation: from the size as placed back to the size as drawn.
constexpr Size oriented(Size size, Orient orient) {
  return is_turned(orient) ? size.turned() : size;
}

/// Where an offset from the block's centre ends up.
constexpr RealPoint oriented(RealPoint offset, Orient orient) {
  const int bits = static_cast<int>(orient);
  const RealPoint turned = is_turned(orient) ? RealPoint{offset.y, offset.x} : offset;
  return {(bits & 1) != 0 ? -turned.x : turned.x, (bits & 2) != 0 ? -turned.y : turned.y};
}

constexpr Margins oriented(const Margins& margins, Orient orient) {
  const int bits = static_cast<int>(orient);
  Margins result = is_turned(orient)
                       ? Margins{margins.bottom, margins.left, margins.top, margins.right}
                       : margins;
  if ((bits & 1) != 0) std::swap(result.left, result.right);
  if ((bits & 2) != 0) std::swap(result.bottom, result.top);
  return result;
}

std::string_view name_of(Orient orient);
/// R0, MX and so on, as OpenROAD spells them.
std::string_view openroad_name_of(Orient orient);
/// Takes either spelling, in any case.
std::optional<Orient> orient_named(std::string_view name);

class OrientSet {
 public:
  constexpr OrientSet() = default;
  constexpr OrientSet(std::initializer_list<Orient> members) {
    for (const Orient orient : members) insert(orient);
  }
  static constexpr OrientSet all() { return OrientSet(0xFF); }
  static constexpr OrientSet upright() { return OrientSet(0x0F); }
  static constexpr OrientSet turned() { return OrientSet(0xF0); }

  constexpr void insert(Orient orient) { bits_ |= 1U << static_cast<int>(orient); }
  constexpr bool contains(Orient orient) const {
    return (bits_ >> static_cast<int>(orient) & 1U) != 0;
  }
  constexpr bool empty() const { return bits_ == 0; }
  constexpr int size() const { return std::popcount(bits_); }
  /// The member at `index`, below size(). Plain rotations come before their mirror images.
  constexpr Orient operator[](int index) const {
    for (const Orient orient : all_orients) {
      if (contains(orient) && index-- == 0) return orient;
    }
    return Orient::N;
  }
  /// The members that are quarter turns, or those that are not.
  constexpr OrientSet with_turn(bool turn) const { return *this & (turn ? turned() : upright()); }

  friend constexpr OrientSet operator&(OrientSet a, OrientSet b) {
    return OrientSet(a.bits_ & b.bits_);
  }
  friend constexpr bool operator==(OrientSet, OrientSet) = default;

 private:
  constexpr explicit OrientSet(unsigned bits) : bits_(bits) {}
  std::uint8_t bits_ = 0;
};

}  // namespace quoin
