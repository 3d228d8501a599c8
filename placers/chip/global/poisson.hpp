// Poisson's equation on a grid of bins with no flow across its border: a cosine transform along
// the rows by FFT (Makhoul 1980), and then one tridiagonal system for each wave.
#pragma once

#include <memory>
#include <span>
#include <vector>

namespace quoin {

class PoissonSolver {
 public:
  /// Rows lie `stride` values apart. The work is split in `parts`, which changes no result.
  PoissonSolver(int columns, int rows, int stride, int parts);
  PoissonSolver(PoissonSolver&&) noexcept;
  ~PoissonSolver();

  /// Replaces a density by the potential of its difference from its mean.
  void solve(std::span<float> grid);

  /// The nearest number of columns that transforms quickly.
  static int quick_size_near(double columns);

 private:
  class RowTransform;
  void solve_waves(float* grid) const;

  int columns_;
  int rows_;
  int stride_;
  std::vector<RowTransform> transforms_;
  /// By row and wave: the inverse pivots of Gaussian elimination.
  std::vector<float> pivots_;
};

}  // namespace quoin
