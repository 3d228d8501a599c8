// What a macro placement leaves for the cells and the router.
#pragma once

#include <span>

#include "floorplan/geometry/bin_grid.hpp"
#include "floorplan/metrics/wirelength.hpp"

namespace quoin {

struct Routability {
  BinGrid grid;
  /// The share of each bin that cells cover.
  std::vector<double> cell_density;
  std::vector<double> wire_density;
  /// The mean of the densest hundredth of the bins.
  double peak_wire_density = 0;
  double mean_wire_density = 0;
  double largest_pocket = 0;
};

/// The areas of the pieces of free core that `obstacles` cut off from the main one, largest first.
/// A passage narrower than about 1% of the core's side does not count as joining two pieces.
std::vector<double> dead_pockets(const Rect& core, std::span<const Rect> obstacles);

/// RUDY (Spindler and Johannes 2007): wire length for each unit of area, with every net spread
/// evenly over its bounding box.
class WireDensity {
 public:
  explicit WireDensity(const BinGrid& grid)
      : grid_(grid), steps_(static_cast<std::size_t>(grid.columns + 1) * (grid.rows + 1)) {}

  /// It takes the same time for a box of any size.
  void add(const Bounds& box, double length);
  std::vector<double> by_bin() const;

 private:
  void add_corner(RealPoint at, double density);

  BinGrid grid_;
  /// Each adds to all the bins above and to the right of it.
  std::vector<double> steps_;
};

/// There must be some values.
double mean_of_highest(std::vector<double> values, double share);

Routability routability(const Design& design, const Placement& placement, const Rect& core,
                        std::span<const Rect> obstacles);

}  // namespace quoin
