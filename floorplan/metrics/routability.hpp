// What a macro placement leaves for the cells and the router.
#pragma once

#include <span>

#include "floorplan/geometry/bin_grid.hpp"
#include "floorplan/netlist/placement.hpp"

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
std::vector<double> wire_density(const Design& design, const Placement& placement,
                                 const BinGrid& grid);
/// There must be some values.
double mean_of_highest(std::vector<double> values, double share);

Routability routability(const Design& design, const Placement& placement, const Rect& core,
                        std::span<const Rect> obstacles);

}  // namespace quoin
