#include "placers/chip/estimate/stranding.hpp"

#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/geometry/bin_grid.hpp"

namespace quoin {

double share_on_macros(const Problem& problem, const MultilevelNetlist& netlist,
                       const Layout& layout) {
  constexpr int bins_per_side = 64;
  const BinGrid grid(problem.frame, bins_per_side, bins_per_side);
  std::vector<double> closed(grid.size());
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (problem.design.blocks[macro].is_overlay) continue;
    grid.for_each_bin(
        closed_to_cells(problem.design, problem.limits.blocks[macro], layout.macros[macro]),
        [&](int bin, double share) { closed[bin] = std::min(1.0, closed[bin] + share); });
  }
  const Level& level = netlist[layout.level];
  double area = 1;
  double on_macros = 0;
  for (int point = level.first_cluster; const CellCluster& cluster : level.clusters) {
    const RealPoint at = grid.in_bins(to_real(layout.at[point++]));
    area += cluster.area;
    on_macros +=
        cluster.area * closed[static_cast<int>(at.y) * grid.columns + static_cast<int>(at.x)];
  }
  return on_macros / area;
}

}  // namespace quoin
