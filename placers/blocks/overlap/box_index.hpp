// Finds the boxes near a rectangle, whatever their sizes. For each grid line of each axis, one
// bitset holds the boxes that start before it and one those that end after it.
#pragma once

#include <bit>
#include <cmath>
#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

class BoxIndex {
 public:
  /// All `count` boxes start as a point in the frame's lower left corner.
  BoxIndex(const Rect& frame, int count)
      : origin_(frame.low()),
        cells_(std::clamp(8 * static_cast<int>(std::sqrt(count)), 16, 512)),
        words_((count + 63) / 64),
        spans_(count),
        bits_(4 * cells_ * words_) {
    for (const Axis axis : both_axes)
      scale_[axis] = (Coord{cells_} << 24) / (frame.size()[axis] + 1);
    for (int box = 0; box < count; ++box) {
      for (const int side : {left, bottom}) flip(side, 0, cells_, box);
      for (const int side : {right, top}) flip(side, 0, 1, box);
    }
  }

  void move(int box, const Rect& to) {
    const Span span = span_of(to);
    for (int side = 0; side < 4; ++side) {
      const int offset = side == right || side == top ? 1 : 0;
      const auto [from, end] = std::minmax(span[side], spans_[box][side]);
      flip(side, from + offset, end + offset, box);
    }
    spans_[box] = span;
  }

  /// Visits every box that overlaps `rect`, and a few that come close.
  template <class Visit>
  void for_each_near(const Rect& rect, Visit visit) const {
    const Span span = span_of(rect);
    const std::uint64_t* const starts_left = row(left, span[right]);
    const std::uint64_t* const starts_below = row(bottom, span[top]);
    const std::uint64_t* const ends_right = row(right, span[left]);
    const std::uint64_t* const ends_above = row(top, span[bottom]);
    for (int word = 0; word < words_; ++word) {
      for (std::uint64_t bits =
               starts_left[word] & starts_below[word] & ends_right[word] & ends_above[word];
           bits != 0; bits &= bits - 1) {
        visit(64 * word + std::countr_zero(bits));
      }
    }
  }

 private:
  enum Side { left, bottom, right, top };
  using Span = std::array<int, 4>;

  int cell_of(Coord at, Axis axis) const {
    return static_cast<int>(
        std::clamp<Coord>((at - origin_[axis]) * scale_[axis] >> 24, 0, cells_ - 1));
  }
  Span span_of(const Rect& rect) const {
    return {cell_of(rect.left, Axis::x), cell_of(rect.bottom, Axis::y),
            cell_of(rect.right - 1, Axis::x), cell_of(rect.top - 1, Axis::y)};
  }
  const std::uint64_t* row(int side, int cell) const {
    return &bits_[(side * cells_ + cell) * words_];
  }
  void flip(int side, int from, int end, int box) {
    for (int cell = from; cell < end; ++cell)
      bits_[(side * cells_ + cell) * words_ + box / 64] ^= std::uint64_t{1} << box % 64;
  }

  Point origin_;
  Point scale_;
  int cells_;
  int words_;
  std::vector<Span> spans_;
  std::vector<std::uint64_t> bits_;
};

}  // namespace quoin
