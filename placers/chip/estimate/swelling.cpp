#include "placers/chip/estimate/swelling.hpp"

#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/metrics/routability.hpp"

namespace quoin {
namespace {

struct SwellingParameters {
  /// OpenROAD takes a wire to be this many pitches wide.
  double wire_width = Tuned("swelling.wire_width", 1.25);
  /// The flow's buffers follow their wires onto macros, and pile up there before they are pushed
  /// off. So wire over a macro counts so many times more.
  double over_macros = Tuned("swelling.over_macros", 4);
  /// The flow is content once this share of the bins, the fullest, are not overfull in the mean.
  double watched_share = Tuned("swelling.watched_share", 0.0075);
  /// A round multiplies a cell's area by this power of its congestion, and all rounds by no more
  /// than the limit.
  double exponent = Tuned("swelling.exponent", 3);
  double most_factor = Tuned("swelling.most_factor", 12);
  /// A round that adds less than this share of the cells' area is not worth placing them again.
  double least_growth = Tuned("swelling.least_growth", 0.01);
  /// Of the open area.
  double most_fill = Tuned("swelling.most_fill", 0.8);
  /// In a global router's cells.
  double least_bin_side = Tuned("swelling.least_bin_side", 3);
  double most_bins = Tuned("swelling.most_bins", 128 * 128);
  double bins_per_cluster = Tuned("swelling.bins_per_cluster", 4);
  /// Nominal seconds.
  double net_work = Tuned("swelling.net_work", 6e-8);
};
const SwellingParameters swelling;

BinGrid swelling_grid(const Rect& core, const Level& level, const TrackSupply& supply) {
  const double bins =
      std::min(swelling.most_bins, swelling.bins_per_cluster * (level.cluster_count() + 1));
  const double side = std::max(
      {std::sqrt(core.real_area() / bins), swelling.least_bin_side * supply.gcell_side(), 1.0});
  const auto count = [&](Coord length) {
    return static_cast<int>(std::clamp(static_cast<double>(length) / side, 1.0, bins));
  };
  return {core, count(core.width()), count(core.height())};
}

}  // namespace

CellSwelling::CellSwelling(const Problem& problem, const MultilevelNetlist& netlist,
                           const TrackSupply& supply, const Layout& layout)
    : netlist_(netlist),
      level_(netlist[layout.level]),
      grid_(swelling_grid(problem.frame, level_, supply)),
      room_(swelling.most_fill * netlist.cell_density() *
            area_open_to_cells(problem.design, problem.limits, problem.frame)) {
  const Chip& chip = *problem.design.chip;
  for (const LayerId layer : chip.library.layers.ids()) all_tracks_ += chip.signal_tracks(layer);
  const auto [along_x, along_y] = supply.by_bin(grid_, layout.macros);
  for (int bin = 0; bin < grid_.size(); ++bin)
    lost_tracks_.push_back(all_tracks_ - along_x[bin] - along_y[bin]);
  wire_widths_.assign(grid_.size(), swelling.wire_width);
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (problem.design.blocks[macro].is_overlay) continue;
    grid_.for_each_bin(layout.macros[macro].box, [&](int bin, double share) {
      wire_widths_[bin] += share * swelling.over_macros * swelling.wire_width;
    });
  }
}

float CellSwelling::side_of(const Layout& layout, int cluster) const {
  return std::sqrt(level_.clusters[cluster].area * layout.swelling_of(cluster) /
                   static_cast<float>(netlist_.cell_density()));
}

std::vector<double> CellSwelling::congestion_of(const Layout& layout) const {
  WireDensity wires(grid_);
  for (int net = 0; net < level_.nets.size(); ++net) {
    Bounds bounds;
    for (const int point : level_.nets[net]) bounds.add(to_real(layout.at[point]));
    wires.add(bounds, level_.nets.counts[net] * bounds.half_perimeter());
  }
  for (int cluster = 0; layout.level > 0 && cluster < level_.cluster_count(); ++cluster) {
    const RealPoint center = to_real(layout.at[level_.first_cluster + cluster]);
    const double side = side_of(layout, cluster);
    const RealPoint half{side / 2, side / 2};
    const CellCluster& own = level_.clusters[cluster];
    if (own.area > 0)
      wires.add({center - half, center + half}, own.inner_length * side / std::sqrt(own.area));
  }
  std::vector<double> congestion = wires.by_bin();
  for (int bin = 0; bin < grid_.size(); ++bin)
    congestion[bin] = (lost_tracks_[bin] + wire_widths_[bin] * congestion[bin]) / all_tracks_;
  return congestion;
}

bool CellSwelling::swell(Layout& layout) const {
  const std::vector<double> congestion = congestion_of(layout);
  if (mean_of_highest(congestion, swelling.watched_share) <= 1) return false;

  std::vector<float> factors;
  double before = 0;
  double growth = 0;
  for (int cluster = 0; const CellCluster& own : level_.clusters) {
    const RealPoint at = grid_.in_bins(to_real(layout.at[level_.first_cluster + cluster]));
    const double share =
        congestion[static_cast<int>(at.y) * grid_.columns + static_cast<int>(at.x)];
    // A fence has no room to spare.
    const double factor = own.zone != CellZones::none
                              ? 1
                              : std::min(std::pow(std::max(share, 1.0), swelling.exponent),
                                         swelling.most_factor / layout.swelling_of(cluster));
    factors.push_back(static_cast<float>(factor));
    before += own.area * layout.swelling_of(cluster);
    growth += own.area * layout.swelling_of(cluster++) * (factor - 1);
  }
  if (std::min(growth, room_ - before) <= swelling.least_growth * before) return false;
  const auto granted = static_cast<float>(std::min(1.0, (room_ - before) / growth));
  for (int cluster = 0; cluster < level_.cluster_count(); ++cluster)
    factors[cluster] = layout.swelling_of(cluster) * std::lerp(1.0F, factors[cluster], granted);
  layout.swelling = std::move(factors);
  return true;
}

double CellSwelling::work() const {
  return swelling.net_work * (level_.nets.size() + level_.cluster_count() + grid_.size());
}

}  // namespace quoin
