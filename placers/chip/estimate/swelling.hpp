// Where tracks are short, a flow's global placer swells the cells until they have moved apart
// (RePlAce: Cheng et al. 2019). Like OpenROAD's, this goes by RUDY and not by a route. Among
// memories with many pins, the cells may end up with three times their area.
#pragma once

#include "placers/chip/global/multilevel_netlist.hpp"
#include "placers/chip/routing/track_supply.hpp"

namespace quoin {

/// For layouts of one level, around the same macros.
class CellSwelling {
 public:
  CellSwelling(const Problem& problem, const MultilevelNetlist& netlist, const TrackSupply& supply,
               const Layout& layout);

  /// Swells the clusters that lie in congested bins. False, with nothing changed, if there is too
  /// little need or no more room.
  bool swell(Layout& layout) const;
  /// Of one call, in nominal seconds.
  double work() const;

 private:
  /// By bin, the share of all tracks that wires take or that are not to be had.
  std::vector<double> congestion_of(const Layout& layout) const;
  float side_of(const Layout& layout, int cluster) const;

  const MultilevelNetlist& netlist_;
  const Level& level_;
  BinGrid grid_;
  /// Both in length of track for each unit of area.
  double all_tracks_ = 0;
  std::vector<double> lost_tracks_;
  /// By bin, in tracks.
  std::vector<double> wire_widths_;
  /// For the cells, at their density.
  double room_;
};

}  // namespace quoin
