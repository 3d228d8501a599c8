#include "placers/blocks/overlap/density_penalty.hpp"

#include "placers/blocks/overlap/schedule.hpp"

namespace quoin {
namespace {

int bins_along(Coord length, double bin_side) {
  return static_cast<int>(std::clamp(static_cast<double>(length) / bin_side, 1.0, 256.0));
}

}  // namespace

DensityPenalty::DensityPenalty(const Rect& frame, double bin_side, double limit)
    : grid_(frame, bins_along(frame.width(), bin_side), bins_along(frame.height(), bin_side)),
      limit_(limit),
      prices_(grid_.size()),
      density_(grid_.size()),
      sums_((grid_.columns + 1) * (grid_.rows + 1)) {}

void DensityPenalty::update(std::span<const Rect> boxes, double rate) {
  std::ranges::fill(density_, 0);
  for (const Rect& box : boxes)
    grid_.for_each_bin(box, [&](int bin, double share) { density_[bin] += share; });
  const int stride = grid_.columns + 1;
  for (int row = 0; row < grid_.rows; ++row) {
    double in_row = 0;
    for (int column = 0; column < grid_.columns; ++column) {
      const int bin = row * grid_.columns + column;
      // A bin that one large block fills is full but has no overlap, so the price has to leak away.
      const auto price_at = [&](int x, int y) {
        return prices_[std::clamp(y, 0, grid_.rows - 1) * grid_.columns +
                       std::clamp(x, 0, grid_.columns - 1)];
      };
      const double around = (price_at(column - 1, row) + price_at(column + 1, row) +
                             price_at(column, row - 1) + price_at(column, row + 1)) /
                            4;
      prices_[bin] = std::max(
          0.0, prices_[bin] + overlap_parameters.density_diffusion * (around - prices_[bin]) +
                   rate * (density_[bin] - limit_));
      in_row += prices_[bin] * grid_.bin_area();
      sums_[(row + 1) * stride + column + 1] = sums_[row * stride + column + 1] + in_row;
    }
  }
}

}  // namespace quoin
