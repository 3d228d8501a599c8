// Whether a macro still works after a quarter turn. Its SYMMETRY may allow one, but its metal then
// runs across the direction of each layer.
#pragma once

#include <optional>

#include "floorplan/chip.hpp"

namespace quoin {

enum class TurnDoubt {
  /// The LEF has no supply shapes on a routing layer.
  supplies_unknown,
  /// A supply's highest shapes run one way, so the straps that cross them now may then miss them.
  supplies_one_way,
  /// A signal pin would lie at an edge that its layer's tracks run along, not out of.
  pins_along_tracks,
};

/// Nothing if the turn works. A power grid that is known leaves no doubt about the supplies.
std::optional<TurnDoubt> doubt_about_turn(const Chip& chip, const Master& master);

}  // namespace quoin
