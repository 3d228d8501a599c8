// The two gradients of electrostatic placement. Positions are in bins.
#pragma once

#include "floorplan/bin_grid.hpp"
#include "placers/chip/global/solvers.hpp"

namespace quoin {

using Vector2 = BasicPoint<float>;

/// The weighted-average model of wirelength (Hsu, Chang and Balabanov 2011).
class WireForce {
 public:
  WireForce(const NodeNetlist& netlist, const BinGrid& grid);

  /// Sets the gradient for every node of the netlist. `smoothing` is a length.
  void evaluate(std::span<const Vector2> at, float smoothing, std::span<Vector2> gradient);

 private:
  const NodeNetlist& netlist_;
  std::vector<Vector2> offsets_;
  /// For the pins of one net: position, and weight towards the high end and the low end.
  std::vector<std::array<float, 3>> scratch_;
};

class DensityForce {
 public:
  explicit DensityForce(const BinGrid& grid);

  void add_obstacle(RealPoint low, RealPoint high, double share = 1);
  /// The room that no obstacle takes in each bin.
  const std::vector<float>& room() const { return room_; }

  /// Sets the gradient of each node, and returns the area by which the first `real_count` of them
  /// overfill their bins. The others are fillers.
  double evaluate(std::span<const Vector2> at, std::span<const Vector2> sizes, int real_count,
                  std::span<Vector2> gradient);

 private:
  template <class Visit>
  void for_each_bin(Vector2 center, Vector2 size, Visit visit) const;

  BinGrid grid_;
  PoissonSolver solver_;
  std::vector<float> room_;
  std::vector<float> density_;
  std::vector<float> potential_;
  std::vector<Vector2> slope_;
};

}  // namespace quoin
