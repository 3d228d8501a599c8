// From which side a macro's signal pin is reached.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "floorplan/library.hpp"

namespace quoin {

struct EdgePlace {
  /// Left, bottom, right or top in orientation N, from 0.
  int side;
  /// On that edge, from the macro's lower left.
  Point at;

  Axis normal() const { return both_axes[side % 2]; }
};

/// Nothing for a supply, a pin on no routing layer, or one so far inside that it is reached from
/// above.
inline std::optional<EdgePlace> edge_place_of(const Master& master, const MasterPin& pin) {
  constexpr double deepest_share = 0.1;
  if (pin.use == PinUse::supply || !pin.layer) return std::nullopt;
  const Rect box = Rect::at({}, master.size);
  const RealPoint real = box.center() + pin.access_point;
  const Point at = box.clamp({std::llround(real.x), std::llround(real.y)});
  const std::array depths{at.x, at.y, box.right - at.x, box.top - at.y};
  EdgePlace place{static_cast<int>(std::ranges::min_element(depths) - depths.begin()), at};
  const Coord across_macro = master.size[place.normal()];
  if (static_cast<double>(depths[place.side]) > deepest_share * static_cast<double>(across_macro))
    return std::nullopt;
  place.at[place.normal()] = place.side < 2 ? 0 : across_macro;
  return place;
}

}  // namespace quoin
