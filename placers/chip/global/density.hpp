// Nodes as electric charges on a grid of bins, and the force of their field (ePlace: Lu et al.
// 2015). All lengths are in bins.
#pragma once

#include "placers/chip/global/level.hpp"
#include "placers/chip/global/poisson.hpp"

namespace quoin {

class DensityField {
 public:
  /// Charges are put down in `sheets` sheets, which may be filled side by side. The last is for
  /// fillers, which push but never count as overflow.
  DensityField(int columns, int rows, int sheets, int parts);

  /// Takes `share` of the room in a box for good.
  void add_obstacle(Vector2 low, Vector2 high, float share = 1);
  /// The share of a bin that no obstacle takes.
  float room(int column, int row) const { return 1 - blocked_[row * stride_ + column]; }

  /// A node is smeared over its neighbouring bins, even if it is small enough to lie clear of an
  /// obstacle there. So for overflow, this `share` of the open room is smeared in the same way.
  void smear_room(float share);

  void clear(int sheet);
  /// Each charge is spread over the area of one bin, and must lie wholly inside the grid.
  void deposit(int sheet, std::span<const Vector2> at, std::span<const float> charges);
  /// For a node that is larger than a bin.
  void deposit_box(int sheet, Vector2 center, Vector2 size);

  /// Works out the field, and returns the area by which bins are overfull.
  double solve();

  /// The gradient of the energy by each node's position.
  void gradients(std::span<const Vector2> at, std::span<const float> charges,
                 std::span<Vector2> result) const;
  Vector2 gradient_of_box(Vector2 center, Vector2 size) const;

 private:
  template <class Visit>
  void for_each_bin(Vector2 low, Vector2 high, Visit visit) const;
  template <class Visit>
  void for_each_bin_of_node(Vector2 center, Vector2 size, Visit visit) const;
  double add_sheets();
  void take_slopes();

  int columns_;
  int rows_;
  /// Rows are padded, and there is a spare one, so that a node on the edge needs no special case.
  int stride_;
  PoissonSolver solver_;
  std::vector<float> blocked_;
  /// What a bin may hold before it overflows.
  std::vector<float> capacity_;
  std::vector<std::vector<float>> sheets_;
  std::vector<float> potential_;
  std::vector<Vector2> slopes_;
};

}  // namespace quoin
