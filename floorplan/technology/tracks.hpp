// Which positions of a macro put its pins on routing tracks.
#pragma once

#include "floorplan/netlist/placement.hpp"

namespace quoin {

/// The coordinates that leave one of some remainders when divided by a period.
class Lattice {
 public:
  explicit Lattice(Coord period = 1, std::vector<Coord> remainders = {0})
      : period_(period), remainders_(std::move(remainders)) {}

  Coord period() const { return period_; }
  Coord at_or_above(Coord at) const;
  Coord at_or_below(Coord at) const;

 private:
  Coord period_;
  std::vector<Coord> remainders_;
};

/// The places on the manufacturing grid for the macro's low edge that put most pins on tracks.
Lattice track_lattice(const Design& design, int block, Orient orient, Axis axis);

/// Along each axis, the widest pitch of the tracks that macro pins lie on; at least 1. Moving onto
/// the tracks may open a gap that is narrower, so such a gap counts as closed.
Size closed_gap_limit(const Design& design);

/// Of the signal pins on layers that have tracks: how many there are, and how many miss them.
int pins_with_tracks(const Design& design, int block);
int pins_off_track(const Design& design, int block, const PlacedBlock& placed);

/// Whether some pins are on tracks, and no shift would bring more onto them.
bool is_best_for_tracks(const Design& design, int block, const PlacedBlock& placed);

}  // namespace quoin
