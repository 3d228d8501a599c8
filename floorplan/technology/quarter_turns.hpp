// Whether a macro still works after a quarter turn. Its SYMMETRY may allow one, but its metal then
// runs across the direction of each layer.
#pragma once

#include <optional>

#include "floorplan/technology/library.hpp"

namespace quoin {

enum class TurnDoubt {
  /// The LEF has no supply shapes on a routing layer.
  supplies_unknown,
  /// A supply's highest shapes run one way, so the straps that cross them now may then miss them.
  supplies_one_way,
  /// A signal pin would lie at an edge that its layer's tracks run along, not out of.
  pins_along_tracks,
};

/// Of its signal pins alone, for where a power grid tells about the supplies.
std::optional<TurnDoubt> doubt_about_pins(const Library& library, const Master& master);
/// Nothing if the turn works.
std::optional<TurnDoubt> doubt_about_turn(const Library& library, const Master& master);

}  // namespace quoin
