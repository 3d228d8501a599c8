#include "placers/chip/global/density.hpp"

#include "placers/chip/global/bilinear.hpp"
#include "placers/common/hot.hpp"

namespace quoin {

DensityField::DensityField(int columns, int rows, int sheets, int parts)
    : columns_(columns),
      rows_(rows),
      stride_(columns + 1),
      solver_(columns, rows, stride_, parts),
      blocked_((rows + 1) * stride_),
      capacity_(blocked_.size(), 1),
      sheets_(sheets, blocked_),
      potential_(blocked_.size()),
      slopes_(blocked_.size()) {}

/// Calls visit(bin, the area that the box covers of it).
template <class Visit>
void DensityField::for_each_bin(Vector2 low, Vector2 high, Visit visit) const {
  const Vector2 limit{static_cast<float>(columns_), static_cast<float>(rows_)};
  low = {std::clamp(low.x, 0.0F, limit.x), std::clamp(low.y, 0.0F, limit.y)};
  high = {std::clamp(high.x, 0.0F, limit.x), std::clamp(high.y, 0.0F, limit.y)};
  const auto covered = [](float from, float to, int bin) {
    return std::min(to, static_cast<float>(bin + 1)) - std::max(from, static_cast<float>(bin));
  };
  for (int row = static_cast<int>(low.y); row <= static_cast<int>(high.y); ++row) {
    const float height = covered(low.y, high.y, row);
    for (int column = static_cast<int>(low.x); column <= static_cast<int>(high.x); ++column)
      visit(row * stride_ + column, height * covered(low.x, high.x, column));
  }
}

/// A side that is shorter than a bin is thinned out to one, so that the force changes smoothly.
template <class Visit>
void DensityField::for_each_bin_of_node(Vector2 center, Vector2 size, Visit visit) const {
  const Vector2 half{std::max(size.x, 1.0F) / 2, std::max(size.y, 1.0F) / 2};
  const float thickness = size.x * size.y / (4 * half.x * half.y);
  for_each_bin(center - half, center + half,
               [&](int bin, float area) { visit(bin, thickness * area); });
}

void DensityField::add_obstacle(Vector2 low, Vector2 high, float share) {
  for_each_bin(low, high, [&](int bin, float area) {
    blocked_[bin] = std::min(1.0F, blocked_[bin] + area * share);
  });
}

void DensityField::smear_room(float share) {
  // How a point anywhere in a bin is shared out on average.
  constexpr std::array kernel{0.125F, 0.75F, 0.125F};
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      float smeared = 0;
      for (const int up : {-1, 0, 1}) {
        for (const int right : {-1, 0, 1})
          smeared +=
              kernel[up + 1] * kernel[right + 1] *
              room(std::clamp(column + right, 0, columns_ - 1), std::clamp(row + up, 0, rows_ - 1));
      }
      capacity_[row * stride_ + column] = 1 + share * std::max(0.0F, smeared - room(column, row));
    }
  }
}

void DensityField::clear(int sheet) {
  std::ranges::fill(sheets_[sheet], 0.0F);
}

void DensityField::deposit(int sheet, std::span<const Vector2> at, std::span<const float> charges) {
  scatter_bilinear(at, charges, stride_, sheets_[sheet]);
}

void DensityField::deposit_box(int sheet, Vector2 center, Vector2 size) {
  float* const grid = sheets_[sheet].data();
  for_each_bin_of_node(center, size, [&](int bin, float area) { grid[bin] += area; });
}

double DensityField::solve() {
  const double overflow = add_sheets();
  solver_.solve(potential_);
  take_slopes();
  return overflow;
}

QUOIN_HOT double DensityField::add_sheets() {
  // By column, so that the order of the sum does not depend on the vector width.
  std::vector<float> overflows(columns_);
  for (int first = 0; first < rows_ * stride_; first += stride_) {
    float* const sum = &potential_[first];
    const float* const most = &capacity_[first];
    const auto add = [&](const std::vector<float>& sheet) {
      for (int column = 0; column < columns_; ++column) sum[column] += sheet[first + column];
    };
    std::copy_n(&blocked_[first], columns_, sum);
    for (std::size_t sheet = 0; sheet + 1 < sheets_.size(); ++sheet) add(sheets_[sheet]);
    for (int column = 0; column < columns_; ++column)
      overflows[column] += (sum[column] > most[column] ? sum[column] : most[column]) - most[column];
    add(sheets_.back());
  }
  double total = 0;
  for (const float overflow : overflows) total += overflow;
  return total;
}

QUOIN_HOT void DensityField::take_slopes() {
  for (int row = 0; row < rows_; ++row) {
    const float* const here = &potential_[row * stride_];
    const float* const below = row > 0 ? here - stride_ : here;
    const float* const above = row + 1 < rows_ ? here + stride_ : here;
    Vector2* const slopes = &slopes_[row * stride_];
    const auto take = [&](int column, int left, int right) {
      slopes[column] = Vector2{here[right] - here[left], above[column] - below[column]} * 0.5F;
    };
    take(0, 0, 1);
    for (int column = 1; column < columns_ - 1; ++column) take(column, column - 1, column + 1);
    take(columns_ - 1, columns_ - 2, columns_ - 1);
  }
}

void DensityField::gradients(std::span<const Vector2> at, std::span<const float> charges,
                             std::span<Vector2> result) const {
  gather_bilinear(at, charges, stride_, slopes_, result);
}

Vector2 DensityField::gradient_of_box(Vector2 center, Vector2 size) const {
  Vector2 sum;
  for_each_bin_of_node(center, size, [&](int bin, float area) { sum = sum + slopes_[bin] * area; });
  return sum;
}

}  // namespace quoin
