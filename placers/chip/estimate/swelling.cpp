#include "placers/chip/estimate/swelling.hpp"

#include <numeric>

#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/metrics/routability.hpp"

namespace quoin {
namespace {

struct SwellingParameters {
  /// Congestion is the share of all tracks that wires take or that are not to be had. Bins that are
  /// larger than a router's hide its peaks, so they count as full from this on.
  double full = Tuned("swelling.full", 0.95);
  /// The flow is content once this share of the bins, the fullest, are not overfull in the mean.
  double watched_share = Tuned("swelling.watched_share", 0.0075);
  /// A round multiplies a cell's area by this power of its congestion, up to a limit.
  double exponent = Tuned("swelling.exponent", 4);
  double most_factor = Tuned("swelling.most_factor", 3);
  /// Of the open area.
  double most_fill = Tuned("swelling.most_fill", 0.9);
  int most_rounds = Tuned("swelling.most_rounds", 6);
  /// In a global router's cells.
  double bin_side = Tuned("swelling.bin_side", 3);
  double most_bins_per_side = Tuned("swelling.most_bins_per_side", 128);
};
const SwellingParameters swelling;

std::vector<double> congestion_of(const Problem& problem, const TrackSupply& supply,
                                  const Placement& placement, const BinGrid& grid) {
  const Chip& chip = *problem.design.chip;
  double tracks = 0;
  for (const LayerId layer : chip.library.layers.ids()) tracks += chip.signal_tracks(layer);
  const auto [along_x, along_y] = supply.by_bin(grid, placement.blocks);
  std::vector<double> congestion = wire_density(problem.design, placement, grid);
  for (int bin = 0; bin < grid.size(); ++bin)
    congestion[bin] =
        (1 + (congestion[bin] - along_x[bin] - along_y[bin]) / tracks) / swelling.full;
  return congestion;
}

}  // namespace

bool CellSwelling::swell(const Layout& layout, const Placement& placement) {
  if (!supply_.has_layers() || factors_.empty() || ++rounds_ > swelling.most_rounds) return false;
  const auto bins_in = [&](Coord length) {
    return static_cast<int>(
        std::clamp(static_cast<double>(length) / (swelling.bin_side * supply_.gcell_side()), 1.0,
                   swelling.most_bins_per_side));
  };
  const BinGrid grid(problem_.frame, bins_in(problem_.frame.width()),
                     bins_in(problem_.frame.height()));
  const std::vector<double> congestion = congestion_of(problem_, supply_, placement, grid);
  if (mean_of_highest(congestion, swelling.watched_share) <= 1) return false;

  std::vector<float> larger = factors_;
  double area = 0;
  for (int cell = 0; const CellCluster& cluster : netlist_[0].clusters) {
    const RealPoint at = grid.in_bins(to_real(layout.at[netlist_[0].first_cluster + cell]));
    const double own = congestion[static_cast<int>(at.y) * grid.columns + static_cast<int>(at.x)];
    larger[cell] *= static_cast<float>(
        std::min(std::pow(std::max(own, 1.0), swelling.exponent), swelling.most_factor));
    area += cluster.area * larger[cell++] / netlist_.cell_density();
  }
  if (larger == factors_ ||
      area >
          swelling.most_fill * area_open_to_cells(problem_.design, problem_.limits, problem_.frame))
    return false;
  factors_ = std::move(larger);
  return true;
}

}  // namespace quoin
