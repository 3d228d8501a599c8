// A price on space that rises where blocks are too dense: the Lagrange multipliers of a density
// limit. It balances the wires' pull to the middle, so the price of overlap can stay low for
// longer.
#pragma once

#include <span>

#include "floorplan/geometry/bin_grid.hpp"

namespace quoin {

class DensityPenalty {
 public:
  /// `limit` is the density above which the price rises.
  DensityPenalty(const Rect& frame, double bin_side, double limit);

  /// Raises or lowers each bin's price by `rate` times its excess density.
  void update(std::span<const Rect> boxes, double rate);

  /// The price of the space under `box`.
  double cost(const Rect& box) const {
    const RealPoint low = grid_.in_bins(to_real(box.low()));
    const RealPoint high = grid_.in_bins(to_real(box.high()));
    return sum_to(high.x, high.y) - sum_to(low.x, high.y) - sum_to(high.x, low.y) +
           sum_to(low.x, low.y);
  }

 private:
  double sum_to(double x, double y) const {
    const int column = static_cast<int>(x);
    const int row = static_cast<int>(y);
    const double* const below = &sums_[row * (grid_.columns + 1) + column];
    const double* const above = below + grid_.columns + 1;
    const double lower = below[0] + (below[1] - below[0]) * (x - column);
    const double upper = above[0] + (above[1] - above[0]) * (x - column);
    return lower + (upper - lower) * (y - row);
  }

  BinGrid grid_;
  double limit_;
  std::vector<double> prices_;
  std::vector<double> density_;
  /// The price of everything below and left of each bin corner.
  std::vector<double> sums_;
};

}  // namespace quoin
