// The linear algebra of analytical placement, by Eigen.
#pragma once

#include <span>
#include <vector>

#include "placers/chip/global/node_netlist.hpp"

namespace quoin {

/// Moves the nodes to the least sum of squared wire lengths, each also tied to where it is by
/// `anchor_weight` of its nets' weight.
void place_quadratically(NodeNetlist& netlist, double anchor_weight);

/// Solves Poisson's equation on a grid of square bins with insulating edges, by cosine transforms.
class PoissonSolver {
 public:
  PoissonSolver(int columns, int rows);

  /// Both are stored row by row. The mean density is ignored.
  void solve(std::span<const float> density, std::span<float> potential) const;

 private:
  int columns_;
  int rows_;
  std::vector<float> column_basis_;
  std::vector<float> row_basis_;
  std::vector<float> inverse_eigenvalues_;
};

}  // namespace quoin
