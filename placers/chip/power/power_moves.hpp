// The least moves of macros that let the power grid reach what it misses.
#pragma once

#include "constraints/power/network.hpp"
#include "floorplan/technology/tracks.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

struct PowerMove {
  /// The one that was moved. Others may have been pushed along.
  int macro = 0;
  std::vector<PlacedBlock> after;
  /// Of all together.
  Coord distance = 0;
};

class PowerMoves {
 public:
  explicit PowerMoves(const Problem& problem);

  std::vector<PowerFault> faults(std::span<const PlacedBlock> macros) const {
    return builder_.built(macros).faults;
  }
  /// Those in which the grid reaches the macro somewhere.
  OrientSet powered_orients_of(int macro) const { return orients_[macro]; }
  /// The macros that a fault concerns: its own, or those along its channel.
  std::vector<int> macros_at(std::span<const PlacedBlock> macros, const PowerFault& fault) const;
  /// One that leaves fewer faults, or failing that smaller ones, and breaks no further rule.
  /// Macros that are on their tracks stay on them if they can.
  std::optional<PowerMove> least_move(const std::vector<PlacedBlock>& macros,
                                      const PowerFault& fault) const;

  /// Makes such moves until all is powered, none is left, or `must_stop` says so.
  std::vector<PlacedBlock> mended(std::vector<PlacedBlock> macros,
                                  const std::function<bool()>& must_stop = {}) const;

 private:
  struct Badness;
  class Search;

  const Problem& problem_;
  const PowerGrid& grid_;
  PowerNetworkBuilder builder_;
  std::vector<OrientSet> orients_;
  Coord longest_pitch_ = 1;
};

}  // namespace quoin
