#include "floorplan/metrics/routability.hpp"

#include <numeric>

#include <boost/pending/disjoint_sets.hpp>

#include "floorplan/metrics/wirelength.hpp"

namespace quoin {

std::vector<double> dead_pockets(const Rect& core, std::span<const Rect> obstacles) {
  const BinGrid grid(core, 160, 160);
  std::vector<double> covered(grid.size());
  for (const Rect& obstacle : obstacles)
    grid.for_each_bin(obstacle, [&](int bin, double share) { covered[bin] += share; });
  const auto is_free = [&](int bin) { return covered[bin] < 0.1; };

  boost::disjoint_sets_with_storage<> pieces(grid.size());
  for (int bin = 0; bin < grid.size(); ++bin) {
    if (is_free(bin) && bin % grid.columns > 0 && is_free(bin - 1)) pieces.union_set(bin, bin - 1);
    if (is_free(bin) && bin >= grid.columns && is_free(bin - grid.columns))
      pieces.union_set(bin, bin - grid.columns);
  }
  std::vector<double> areas(grid.size());
  for (int bin = 0; bin < grid.size(); ++bin)
    areas[pieces.find_set(bin)] += is_free(bin) ? grid.bin_area() : 0;
  std::ranges::sort(areas, std::greater());
  areas.erase(areas.begin());
  std::erase(areas, 0);
  return areas;
}

void WireDensity::add(const Bounds& box, double length) {
  // A straight net has a box with no area, so every box gets at least half a bin each way.
  const RealPoint half{std::max(box.high.x - box.low.x, 0.5 / grid_.per_unit.x) / 2,
                       std::max(box.high.y - box.low.y, 0.5 / grid_.per_unit.y) / 2};
  const double density = length / (4 * half.x * half.y);
  const RealPoint low = grid_.in_bins(box.center() - half);
  const RealPoint high = grid_.in_bins(box.center() + half);
  add_corner(low, density);
  add_corner({high.x, low.y}, -density);
  add_corner({low.x, high.y}, -density);
  add_corner(high, density);
}

void WireDensity::add_corner(RealPoint at, double density) {
  const auto column = static_cast<int>(at.x);
  const auto row = static_cast<int>(at.y);
  const RealPoint beyond{at.x - column, at.y - row};
  double* const lower = &steps_[row * (grid_.columns + 1) + column];
  double* const upper = lower + grid_.columns + 1;
  lower[0] += density * (1 - beyond.x) * (1 - beyond.y);
  lower[1] += density * beyond.x * (1 - beyond.y);
  upper[0] += density * (1 - beyond.x) * beyond.y;
  upper[1] += density * beyond.x * beyond.y;
}

std::vector<double> WireDensity::by_bin() const {
  std::vector<double> densities;
  std::vector<double> by_column(grid_.columns);
  for (int row = 0; row < grid_.rows; ++row) {
    double along_row = 0;
    for (int column = 0; column < grid_.columns; ++column) {
      along_row += steps_[row * (grid_.columns + 1) + column];
      densities.push_back(std::max(0.0, by_column[column] += along_row));
    }
  }
  return densities;
}

double mean_of_highest(std::vector<double> values, double share) {
  const int count = std::max(1, static_cast<int>(share * static_cast<double>(values.size())));
  std::ranges::sort(values, std::greater());
  return std::accumulate(values.begin(), values.begin() + count, 0.0) / count;
}

Routability routability(const Design& design, const Placement& placement, const Rect& core,
                        std::span<const Rect> obstacles) {
  Routability result{BinGrid(core, 64, 64)};
  const BinGrid& grid = result.grid;
  result.cell_density.resize(grid.size());
  for (const PlacedBlock& cell : placement.cells) {
    if (cell.placed)
      grid.for_each_bin(cell.box,
                        [&](int bin, double share) { result.cell_density[bin] += share; });
  }
  WireDensity wires(grid);
  for (const Net& net : design.nets) {
    const Bounds bounds = net_bounds(design, placement, net);
    if (bounds.half_perimeter() > 0) wires.add(bounds, bounds.half_perimeter());
  }
  result.wire_density = wires.by_bin();
  result.peak_wire_density = mean_of_highest(result.wire_density, 0.01);
  result.mean_wire_density = mean_of_highest(result.wire_density, 1);
  const std::vector<double> pockets = dead_pockets(core, obstacles);
  result.largest_pocket = pockets.empty() ? 0 : pockets.front();
  return result;
}

}  // namespace quoin
