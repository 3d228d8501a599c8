// The upper edge of boxes that are stacked between two walls.
#pragma once

#include <algorithm>
#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

class Contour {
 public:
  /// A level stretch, and the heights of those beside it. A wall's height is unbounded.
  struct Gap {
    std::size_t index = 0;
    Coord left = 0;
    Coord right = 0;
    Coord floor = 0;
    Coord left_top = unbounded;
    Coord right_top = unbounded;

    Coord width() const { return right - left; }
  };
  /// Where a box comes to rest, and the empty area that it closes off below itself.
  struct Rest {
    Coord bottom = 0;
    double waste = 0;
  };

  explicit Contour(const Rect& frame)
      : steps_{{frame.left, frame.bottom}, {frame.right, unbounded}} {}

  Gap lowest() const {
    const auto step = std::ranges::min_element(steps_, {}, &Point::y);
    const auto index = static_cast<std::size_t>(step - steps_.begin());
    return {index, step->x, step[1].x, step->y, index > 0 ? step[-1].y : unbounded, step[1].y};
  }

  /// For a box from `left` to `right` that lies between the walls, and begins in or before `gap`.
  Rest rest(const Gap& gap, Coord left, Coord right) const {
    std::size_t step = gap.index;
    while (steps_[step].x > left) --step;
    Coord bottom = gap.floor;
    double filled = 0;
    for (; steps_[step].x < right; ++step) {
      const Coord width = std::min(right, steps_[step + 1].x) - std::max(left, steps_[step].x);
      bottom = std::max(bottom, steps_[step].y);
      filled += static_cast<double>(steps_[step].y) * static_cast<double>(width);
    }
    return {bottom, static_cast<double>(bottom) * static_cast<double>(right - left) - filled};
  }

  /// Makes the contour follow the top of `box`, which must have a width.
  void cover(const Rect& box) {
    const auto first = std::ranges::lower_bound(steps_, box.left, {}, &Point::x);
    const auto last = std::ranges::upper_bound(steps_, box.right, {}, &Point::x);
    const Coord beyond = last[-1].y;
    steps_.insert(steps_.erase(first, last), {{box.left, box.top}, {box.right, beyond}});
    const auto are_level = [](Point one, Point other) { return one.y == other.y; };
    steps_.erase(std::unique(steps_.begin(), steps_.end(), are_level), steps_.end());
  }

  /// Gives up `gap`, as far as its lower neighbour.
  void close(const Gap& gap) {
    cover({gap.left, gap.floor, gap.right, std::min(gap.left_top, gap.right_top)});
  }

 private:
  /// Where each level stretch begins, from left to right. The last is the right wall.
  std::vector<Point> steps_;
};

}  // namespace quoin
