// Where tracks are short, a flow's global placer swells the cells until they have moved apart
// (RePlAce: Cheng et al. 2019). Like OpenROAD's, this goes by RUDY and not by a route.
#pragma once

#include "placers/chip/global/multilevel_netlist.hpp"
#include "placers/chip/routing/track_supply.hpp"

namespace quoin {

class CellSwelling {
 public:
  CellSwelling(const Problem& problem, const MultilevelNetlist& netlist, const TrackSupply& supply)
      : problem_(problem),
        netlist_(netlist),
        supply_(supply),
        factors_(netlist[0].clusters.size(), 1) {}

  /// Swells the cells that lie in congested bins. `placement` is `layout` in full. False, with
  /// nothing changed, if there is no need, no more room, or no round left.
  bool swell(const Layout& layout, const Placement& placement);
  /// On the areas of the clusters at level 0.
  std::span<const float> factors() const { return factors_; }

 private:
  const Problem& problem_;
  const MultilevelNetlist& netlist_;
  const TrackSupply& supply_;
  std::vector<float> factors_;
  int rounds_ = 0;
};

}  // namespace quoin
