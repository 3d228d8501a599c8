// From which side a macro's signal pin is reached.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "floorplan/technology/library.hpp"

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

/// The side with the most signal pins, as EdgePlace counts them. Nothing if none has any.
inline std::optional<int> pin_side_of(const Master& master) {
  std::array<int, 4> counts{};
  for (const MasterPin& pin : master.pins) {
    if (const std::optional<EdgePlace> place = edge_place_of(master, pin)) ++counts[place->side];
  }
  const auto* const most = std::ranges::max_element(counts);
  return *most > 0 ? std::optional(static_cast<int>(most - counts.begin())) : std::nullopt;
}

/// Where a macro's own side is when the macro has this orientation.
inline int oriented_side(int side, Orient orient) {
  RealPoint normal;
  normal[both_axes[side % 2]] = side < 2 ? -1 : 1;
  normal = oriented(normal, orient);
  return (normal.x != 0 ? 0 : 1) + (normal.x + normal.y < 0 ? 0 : 2);
}

/// The orientations that bring a macro's own side to `toward`.
inline OrientSet orients_facing(int side, int toward) {
  OrientSet orients;
  for (const Orient orient : all_orients) {
    if (oriented_side(side, orient) == toward) orients.insert(orient);
  }
  return orients;
}

}  // namespace quoin
