// Points, sizes and rectangles on the integer database grid.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace quoin {

using Coord = std::int64_t;
using Area = std::int64_t;

/// No length or position read from a file is larger, so the product of two cannot overflow.
inline constexpr Coord max_coord = 1'000'000'000;
/// Stands for "no bound": beyond every real coordinate, yet safe to add to and subtract from.
inline constexpr Coord unbounded = Coord{1} << 60;

enum class Axis { x, y };
inline constexpr std::array both_axes{Axis::x, Axis::y};
constexpr Axis across(Axis axis) {
  return axis == Axis::x ? Axis::y : Axis::x;
}

template <class Number>
struct BasicPoint {
  Number x = 0;
  Number y = 0;

  constexpr Number& operator[](Axis axis) { return axis == Axis::x ? x : y; }
  constexpr Number operator[](Axis axis) const { return axis == Axis::x ? x : y; }
  friend constexpr BasicPoint operator+(BasicPoint a, BasicPoint b) {
    return {a.x + b.x, a.y + b.y};
  }
  friend constexpr BasicPoint operator-(BasicPoint a, BasicPoint b) {
    return {a.x - b.x, a.y - b.y};
  }
  friend constexpr bool operator==(BasicPoint, BasicPoint) = default;
};

using Point = BasicPoint<Coord>;
/// A position that need not be on the grid, such as a pin or a centre. In database units.
using RealPoint = BasicPoint<double>;

constexpr RealPoint to_real(Point point) {
  return {static_cast<double>(point.x), static_cast<double>(point.y)};
}

struct Size {
  Coord width = 0;
  Coord height = 0;

  constexpr Area area() const { return width * height; }
  constexpr Size turned() const { return {height, width}; }
  constexpr Coord longer() const { return std::max(width, height); }
  constexpr Coord shorter() const { return std::min(width, height); }
  constexpr bool fits_in(Size other) const {
    return width <= other.width && height <= other.height;
  }
  constexpr Coord& operator[](Axis axis) { return axis == Axis::x ? width : height; }
  constexpr Coord operator[](Axis axis) const { return axis == Axis::x ? width : height; }
  friend constexpr bool operator==(Size, Size) = default;
};

struct Rect {
  Coord left = 0;
  Coord bottom = 0;
  Coord right = 0;
  Coord top = 0;

  static constexpr Rect at(Point corner, Size size) {
    return {corner.x, corner.y, corner.x + size.width, corner.y + size.height};
  }
  static constexpr Rect everywhere() { return {-unbounded, -unbounded, unbounded, unbounded}; }

  constexpr Coord width() const { return right - left; }
  constexpr Coord height() const { return top - bottom; }
  constexpr Size size() const { return {width(), height()}; }
  constexpr Area area() const { return width() * height(); }
  /// For a frame around many blocks, whose area() may overflow.
  constexpr double real_area() const {
    return static_cast<double>(width()) * static_cast<double>(height());
  }
  constexpr Point low() const { return {left, bottom}; }
  constexpr Point high() const { return {right, top}; }
  constexpr RealPoint center() const {
    return {static_cast<double>(left + right) / 2, static_cast<double>(bottom + top) / 2};
  }
  /// True when not even a single point is inside.
  constexpr bool is_inverted() const { return right < left || top < bottom; }
  constexpr bool has_area() const { return left < right && bottom < top; }
  /// With x and y exchanged.
  constexpr Rect transposed() const { return {bottom, left, top, right}; }
  constexpr Rect moved(Point by) const { return at(low() + by, size()); }
  constexpr Rect moved(Axis axis, Coord by) const {
    return moved(axis == Axis::x ? Point{by, 0} : Point{0, by});
  }
  /// The point inside that is nearest to `point`.
  constexpr Point clamp(Point point) const {
    return {std::max(left, std::min(point.x, right)), std::max(bottom, std::min(point.y, top))};
  }
  constexpr bool contains(const Rect& other) const {
    return left <= other.left && bottom <= other.bottom && other.right <= right && other.top <= top;
  }
  friend constexpr bool operator==(const Rect&, const Rect&) = default;
};

constexpr Rect intersection(const Rect& a, const Rect& b) {
  return {std::max(a.left, b.left), std::max(a.bottom, b.bottom), std::min(a.right, b.right),
          std::min(a.top, b.top)};
}

constexpr Rect hull(const Rect& a, const Rect& b) {
  return {std::min(a.left, b.left), std::min(a.bottom, b.bottom), std::max(a.right, b.right),
          std::max(a.top, b.top)};
}

/// Rectangles that only touch do not overlap.
constexpr bool overlap(const Rect& a, const Rect& b) {
  return intersection(a, b).has_area();
}

/// The free distance between two rectangles along `axis`. If negative, how far one must move along
/// it to clear the other.
constexpr Coord gap(const Rect& a, const Rect& b, Axis axis) {
  return std::max(a.low()[axis] - b.high()[axis], b.low()[axis] - a.high()[axis]);
}

/// The space across which two rectangles face each other along `axis`. It has no area if they do
/// not.
constexpr Rect space_between(const Rect& a, const Rect& b, Axis axis) {
  const Rect shared = intersection(a, b);
  return axis == Axis::x ? Rect{shared.right, shared.bottom, shared.left, shared.top}
                         : Rect{shared.left, shared.top, shared.right, shared.bottom};
}

/// How far `inner` sticks out of `outer`, summed over the four sides.
constexpr Coord protrusion(const Rect& inner, const Rect& outer) {
  const Rect both = hull(inner, outer);
  return (both.width() - outer.width()) + (both.height() - outer.height());
}

/// A distance on each side of a rectangle.
struct Margins {
  Coord left = 0;
  Coord bottom = 0;
  Coord right = 0;
  Coord top = 0;

  constexpr Margins operator+(Coord more) const {
    return {left + more, bottom + more, right + more, top + more};
  }
  constexpr Margins operator-() const { return {-left, -bottom, -right, -top}; }
  friend constexpr bool operator==(const Margins&, const Margins&) = default;
};

constexpr Margins widest(const Margins& a, const Margins& b) {
  return {std::max(a.left, b.left), std::max(a.bottom, b.bottom), std::max(a.right, b.right),
          std::max(a.top, b.top)};
}

constexpr Margins margins_between(const Rect& inner, const Rect& outer) {
  return {inner.left - outer.left, inner.bottom - outer.bottom, outer.right - inner.right,
          outer.top - inner.top};
}

constexpr Rect grown(const Rect& rect, const Margins& by) {
  return {rect.left - by.left, rect.bottom - by.bottom, rect.right + by.right, rect.top + by.top};
}

constexpr Rect grown(const Rect& rect, Coord by) {
  return grown(rect, Margins{by, by, by, by});
}

}  // namespace quoin
