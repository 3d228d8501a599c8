// Equal bins over a rectangle.
#pragma once

#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

struct BinGrid {
  BinGrid(const Rect& frame, int column_count, int row_count)
      : origin(to_real(frame.low())),
        columns(column_count),
        rows(row_count),
        per_unit{columns / std::max(1.0, static_cast<double>(frame.width())),
                 rows / std::max(1.0, static_cast<double>(frame.height()))} {}

  int size() const { return columns * rows; }
  double bin_area() const { return 1 / (per_unit.x * per_unit.y); }
  /// A position in bins, held inside the grid.
  RealPoint in_bins(RealPoint point) const {
    return {std::clamp((point.x - origin.x) * per_unit.x, 0.0, columns - 1e-6),
            std::clamp((point.y - origin.y) * per_unit.y, 0.0, rows - 1e-6)};
  }

  /// Calls visit(bin, share of the bin that is covered) for the bins under a rectangle.
  template <class Visit>
  void for_each_bin(RealPoint low, RealPoint high, Visit visit) const {
    low = in_bins(low);
    high = in_bins(high);
    for (int row = static_cast<int>(low.y); row < high.y; ++row) {
      const double height = std::min<double>(high.y, row + 1) - std::max<double>(low.y, row);
      for (int column = static_cast<int>(low.x); column < high.x; ++column) {
        visit(row * columns + column,
              height * (std::min<double>(high.x, column + 1) - std::max<double>(low.x, column)));
      }
    }
  }
  template <class Visit>
  void for_each_bin(const Rect& rect, Visit visit) const {
    for_each_bin(to_real(rect.low()), to_real(rect.high()), visit);
  }

  RealPoint origin;
  int columns;
  int rows;
  RealPoint per_unit;
};

}  // namespace quoin
