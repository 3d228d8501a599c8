// How many tracks signals can use at each place: those of their layers, less what macros,
// blockages, the cells' pins and the power grid take.
#pragma once

#include "floorplan/geometry/bin_grid.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// For wires that run along x, and for those along y.
template <class Value>
using ByDirection = std::array<Value, 2>;

class TrackSupply {
 public:
  explicit TrackSupply(const Problem& problem);

  /// False for a circuit without a technology.
  bool has_layers() const { return open_[0] > 0 && open_[1] > 0; }
  /// Where nothing is in the way: the usable tracks in a unit of width, both ways together.
  double open_tracks() const { return open_[0] + open_[1]; }
  /// The side of a global router's cell, and the wire that one pin of a cell uses up.
  double gcell_side() const;

  /// For each bin, the usable tracks in a unit of width.
  ByDirection<std::vector<float>> by_bin(const BinGrid& grid,
                                         std::span<const PlacedBlock> macros) const;

 private:
  void add_master_of(int macro);

  const Problem& problem_;
  /// Tracks in a unit of width, by layer and in all. 0 for a layer that signals may not use.
  IdVector<LayerId, double> usable_;
  ByDirection<double> open_{};
  /// What is lost over a macro of each master.
  IdVector<MasterId, ByDirection<double>> lost_;
  double finest_pitch_ = 0;
};

}  // namespace quoin
