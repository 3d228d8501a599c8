#include "placers/chip/global/solvers.hpp"

#include <numbers>

#include <Eigen/Core>
#include <Eigen/IterativeLinearSolvers>

namespace quoin {
namespace {

using Matrix = Eigen::MatrixXf;

std::vector<float> cosine_basis(int size) {
  std::vector<float> basis;
  for (int at = 0; at < size; ++at) {
    for (int wave = 0; wave < size; ++wave) {
      basis.push_back(static_cast<float>(std::sqrt((wave == 0 ? 1.0 : 2.0) / size) *
                                         std::cos(std::numbers::pi * wave * (at + 0.5) / size)));
    }
  }
  return basis;
}

}  // namespace

void place_quadratically(NodeNetlist& netlist, double anchor_weight) {
  const auto count = std::ssize(netlist.nodes);
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd diagonal = Eigen::VectorXd::Zero(count);
  Eigen::MatrixXd pull = Eigen::MatrixXd::Zero(count, 2);
  const auto position = [&](int node) {
    return Eigen::RowVector2d(netlist.nodes[node].center.x, netlist.nodes[node].center.y);
  };
  const auto add_spring = [&](int node, int other, double weight) {
    if (!netlist.nodes[node].movable || node == other) return;
    diagonal[node] += weight;
    if (netlist.nodes[other].movable) {
      entries.emplace_back(node, other, -weight);
    } else {
      pull.row(node) += weight * position(other);
    }
  };
  // A star around each net's first pin, which is usually its driver, keeps the matrix sparse.
  for (int net = 0; net < netlist.net_count(); ++net) {
    const auto pins = netlist.pins_of(net);
    const double weight = netlist.weight_of(net) / static_cast<double>(pins.size() - 1);
    for (const NodeNetlist::Pin& pin : pins.subspan(1)) {
      add_spring(pin.node, pins[0].node, weight);
      add_spring(pins[0].node, pin.node, weight);
    }
  }
  Eigen::MatrixXd start(count, 2);
  for (int node = 0; node < count; ++node) {
    const double anchor = diagonal[node] > 0 ? anchor_weight * diagonal[node] : 1;
    entries.emplace_back(node, node, diagonal[node] + anchor);
    start.row(node) = position(node);
    pull.row(node) += anchor * position(node);
  }
  Eigen::SparseMatrix<double> matrix(count, count);
  matrix.setFromTriplets(entries.begin(), entries.end());
  Eigen::ConjugateGradient<Eigen::SparseMatrix<double>, Eigen::Lower | Eigen::Upper> solver(matrix);
  const Eigen::MatrixXd solution =
      solver.setMaxIterations(80).setTolerance(1e-6).solveWithGuess(pull, start);
  for (int node = 0; node < count; ++node) {
    if (netlist.nodes[node].movable)
      netlist.nodes[node].center = {solution(node, 0), solution(node, 1)};
  }
}

PoissonSolver::PoissonSolver(int columns, int rows)
    : columns_(columns),
      rows_(rows),
      column_basis_(cosine_basis(columns)),
      row_basis_(cosine_basis(rows)) {
  const auto eigenvalue = [](int wave, int size) {
    return 2 - 2 * std::cos(std::numbers::pi * wave / size);
  };
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      inverse_eigenvalues_.push_back(
          row + column == 0
              ? 0
              : static_cast<float>(1 / (eigenvalue(column, columns) + eigenvalue(row, rows))));
    }
  }
}

// Grids are small enough that plain matrix products beat a fast transform of any awkward size.
void PoissonSolver::solve(std::span<const float> density, std::span<float> potential) const {
  using View = Eigen::Map<const Matrix>;
  const View across(column_basis_.data(), columns_, columns_);
  const View up(row_basis_.data(), rows_, rows_);
  Matrix waves = across * View(density.data(), columns_, rows_) * up.transpose();
  waves.array() *= View(inverse_eigenvalues_.data(), columns_, rows_).array();
  Eigen::Map<Matrix>(potential.data(), columns_, rows_) = across.transpose() * waves * up;
}

}  // namespace quoin
