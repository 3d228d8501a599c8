// The room that macros need in front of their pins, and the gaps that are of no use.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

class PinChannels {
 public:
  explicit PinChannels(const Problem& problem);

  /// An open gap between footprints must be this wide, and is best made a little wider, so that
  /// moving onto the tracks leaves it so.
  Coord least_width() const { return least_width_; }
  Coord safe_width() const { return safe_width_; }

  /// From the macro itself, on each side as placed.
  Margins needed(int macro, Orient orient) const { return oriented(needed_[macro], orient); }
  /// What `factor` times that takes beyond its own halo and a neighbour's: none, or a safe width.
  Margins beyond_halos(int macro, Orient orient, double factor) const;

  /// Whether a macro in this place would have the room that it needs. Others that lie in the same
  /// place do not count.
  bool has_access(int macro, const PlacedBlock& placed, std::span<const PlacedBlock> all) const;

 private:
  const Problem& problem_;
  Coord least_width_;
  Coord safe_width_;
  Coord least_halo_ = unbounded;
  std::vector<Margins> needed_;
};

}  // namespace quoin
