// Where, and in which orientations, a power grid can reach each macro on its own.
#pragma once

#include "constraints/power/network.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// A table that is quick enough for a search. It takes each axis on its own, and may pass over a
/// narrow stretch with no power.
class PoweredPlaces {
 public:
  explicit PoweredPlaces(const Problem& problem);

  bool is_powered(int macro, const PlacedBlock& placed) const;
  /// The least moves down and up the axis to a powered place. Both are 0 if it is in one, or if
  /// there is none.
  std::array<Coord, 2> moves_to_power(int macro, const PlacedBlock& placed, Axis axis) const;
  /// After which the powered places along the axis repeat. 0 if all are powered.
  Coord period(Axis axis) const;

 private:
  /// Of the macro's low edge, from `origin` and again in each period. Empty if all are powered.
  struct Stretches {
    Coord origin = 0;
    Coord period = 1;
    std::vector<std::pair<Coord, Coord>> ends;
  };

  static Stretches scanned(const Problem& problem, const PowerNetworkBuilder& builder, int macro,
                           const PlacedBlock& powered, Axis axis);

  std::vector<std::array<Stretches, 2>> kinds_;
  /// By macro and orientation.
  std::vector<std::array<int, all_orients.size()>> kind_of_;
};

/// By macro: those of its orientations in which the grid powers it somewhere.
std::vector<OrientSet> powered_orients(const Problem& problem);

/// With rules that hold each macro to those, if it has any.
Constraints with_powered_orients(const Problem& problem);

/// A mirror image in which the grid would power the macro somewhere, though it may not have it.
std::optional<Orient> mirroring_that_powers(const Problem& problem, int macro);

/// The longest pitch of the core's straps on some layer that would power the macro somewhere.
std::optional<std::pair<LayerId, Coord>> pitch_that_powers(const Problem& problem, int macro);

/// From the layer of a supply pin to one of straps: the connection that the macro's grid lacks to
/// power it somewhere.
std::optional<LayerConnection> connection_that_powers(const Problem& problem, int macro);

}  // namespace quoin
