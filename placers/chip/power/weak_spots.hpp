// A coarse table of a given grid's resistance, quick enough for a search to keep hungry macros
// near the sources. It is made for the grid with no macro, and cells that are evenly spread.
#pragma once

#include "placers/chip/power/voltage_drop.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

class WeakSpots {
 public:
  /// Nothing may be missing for the drop.
  WeakSpots(const Problem& problem, const TimingData& timing);

  /// The worst drop on the highest straps, as a share of the voltage.
  double worst_share(std::span<const PlacedBlock> macros) const;

 private:
  void add_supply(const Problem& problem, const PowerNetwork& network, int supply, double volts);

  BinGrid grid_;
  std::vector<double> macro_watts_;
  double cell_watts_ = 0;
  /// For each bin of each supply: the share by which a watt in each bin lowers it.
  std::vector<std::vector<double>> shares_per_watt_;
};

}  // namespace quoin
