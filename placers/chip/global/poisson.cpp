#include "placers/chip/global/poisson.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include <unsupported/Eigen/FFT>

#include "placers/common/hot.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {

/// Transforms two rows at once, as the real and the imaginary part of one.
class PoissonSolver::RowTransform {
 public:
  using Complex = std::complex<float>;

  explicit RowTransform(int size) : size_(size), samples_(size), waves_(size + 1) {
    fft_.SetFlag(Eigen::FFT<float>::Unscaled);
    for (int wave = 0; wave < size; ++wave)
      shifts_.emplace_back(std::polar(1.0, -std::numbers::pi * wave / (2 * size)));
  }

  void forward(float* one, float* other) {
    for (int at = 0; at < size_; ++at) samples_[folded(at)] = {one[at], other[at]};
    fft_.fwd(waves_.data(), samples_.data(), size_);
    waves_[size_] = waves_[0];
    const float scale = 0.5F / static_cast<float>(size_);
    for (int wave = 0; wave < size_; ++wave) {
      const Complex mirror = std::conj(waves_[size_ - wave]);
      one[wave] = scale * (shifts_[wave] * (waves_[wave] + mirror)).real();
      other[wave] = scale * (shifts_[wave] * (waves_[wave] - mirror)).imag();
    }
  }

  void inverse(float* one, float* other) {
    waves_[0] = {one[0], other[0]};
    for (int wave = 1; wave < size_; ++wave)
      waves_[wave] = std::conj(shifts_[wave]) *
                     Complex(one[wave] + other[size_ - wave], other[wave] - one[size_ - wave]);
    fft_.inv(samples_.data(), waves_.data(), size_);
    for (int at = 0; at < size_; ++at) {
      one[at] = samples_[folded(at)].real();
      other[at] = samples_[folded(at)].imag();
    }
  }

 private:
  /// The even samples in order, and then the odd ones backwards.
  int folded(int at) const { return at % 2 == 0 ? at / 2 : size_ - 1 - at / 2; }

  int size_;
  Eigen::FFT<float> fft_;
  std::vector<Complex> shifts_;
  std::vector<Complex> samples_;
  std::vector<Complex> waves_;
};

PoissonSolver::PoissonSolver(int columns, int rows, int stride, int parts)
    : columns_(columns), rows_(rows), stride_(stride), pivots_(columns * rows) {
  for (int part = 0; part < parts; ++part) transforms_.emplace_back(columns);
  for (int wave = 0; wave < columns; ++wave) {
    const double eigenvalue = 2 - 2 * std::cos(std::numbers::pi * wave / columns);
    double inverse = 0;
    for (int row = 0; row < rows; ++row) {
      const int neighbours = (row > 0 ? 1 : 0) + (row + 1 < rows ? 1 : 0);
      // The flat wave is known only up to a constant, so its last value is set to 0.
      inverse = wave == 0 && row + 1 == rows ? 0 : 1 / (eigenvalue + neighbours - inverse);
      pivots_[row * columns + wave] = static_cast<float>(inverse);
    }
  }
}

PoissonSolver::PoissonSolver(PoissonSolver&&) noexcept = default;
PoissonSolver::~PoissonSolver() = default;

void PoissonSolver::solve(std::span<float> grid) {
  const int parts = static_cast<int>(transforms_.size());
  const int pairs = (rows_ + 1) / 2;
  const auto transform_rows = [&](auto direction) {
    for_each_in_parallel(parts, [&](int part) {
      for (int pair = part * pairs / parts; pair < (part + 1) * pairs / parts; ++pair) {
        float* const row = &grid[2 * pair * stride_];
        std::vector<float> spare(2 * pair + 1 < rows_ ? 0 : columns_);
        (transforms_[part].*direction)(row, spare.empty() ? row + stride_ : spare.data());
      }
    });
  };
  transform_rows(&RowTransform::forward);
  solve_waves(grid.data());
  transform_rows(&RowTransform::inverse);
}

QUOIN_HOT void PoissonSolver::solve_waves(float* grid) const {
  double mean = 0;
  for (int row = 0; row < rows_; ++row) mean += grid[row * stride_];
  for (int row = 0; row < rows_; ++row) grid[row * stride_] -= static_cast<float>(mean / rows_);

  for (int wave = 0; wave < columns_; ++wave) grid[wave] *= pivots_[wave];
  for (int row = 1; row < rows_; ++row) {
    float* const here = grid + row * stride_;
    const float* const pivots = &pivots_[row * columns_];
    for (int wave = 0; wave < columns_; ++wave)
      here[wave] = (here[wave] + here[wave - stride_]) * pivots[wave];
  }
  for (int row = rows_ - 2; row >= 0; --row) {
    float* const here = grid + row * stride_;
    const float* const pivots = &pivots_[row * columns_];
    for (int wave = 0; wave < columns_; ++wave) here[wave] += here[wave + stride_] * pivots[wave];
  }
}

int PoissonSolver::quick_size_near(double columns) {
  const auto misfit = [&](int size) { return std::max(size / columns, columns / size); };
  int best = 4;
  for (int power = 1; power <= 1024; power *= 2) {
    for (const int factor : {4, 5, 6}) {
      if (misfit(factor * power) < misfit(best)) best = factor * power;
    }
  }
  return best;
}

}  // namespace quoin
