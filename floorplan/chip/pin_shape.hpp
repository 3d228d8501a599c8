// The metal of an I/O pin that is placed on the die's edge.
#pragma once

#include <cmath>

#include "floorplan/netlist/placement.hpp"

namespace quoin {

inline Point on_grid(RealPoint point) {
  return {std::llround(point.x), std::llround(point.y)};
}

/// As wide as a wire of its layer, and from its position on the edge two pitches into `die`.
inline Rect pin_shape(const Chip& chip, const PlacedTerminal& pin, const Rect& die) {
  const RoutingLayer& layer = chip.library.layers[pin.layer];
  const Coord step = 2 * chip.library.grid;
  const auto rounded_up = [&](Coord length) {
    return (std::max<Coord>(length, 1) + step - 1) / step * step;
  };
  const Coord half = rounded_up(layer.wire_width > 0 ? layer.wire_width : layer.pitch / 2) / 2;
  const Coord depth = rounded_up(2 * layer.pitch);
  const Point at = on_grid(pin.position);
  if (at.x == die.left) return {at.x, at.y - half, at.x + depth, at.y + half};
  if (at.x == die.right) return {at.x - depth, at.y - half, at.x, at.y + half};
  if (at.y == die.top) return {at.x - half, at.y - depth, at.x + half, at.y};
  return {at.x - half, at.y, at.x + half, at.y + depth};
}

inline Rect pin_shape(const Chip& chip, const PlacedTerminal& pin) {
  return pin_shape(chip, pin, chip.floor.die);
}

/// A pin by the middle of its shape, which counts as on the die's edge if it is near.
inline PlacedTerminal pin_at(const Chip& chip, RealPoint middle, LayerId layer) {
  // Pin placers make shapes up to a few microns deep.
  constexpr double most_depth_in_pitches = 20;
  const RealPoint low = to_real(chip.floor.die.low());
  const RealPoint high = to_real(chip.floor.die.high());
  const std::array depths{middle.x - low.x, middle.y - low.y, high.x - middle.x, high.y - middle.y};
  const auto side = std::ranges::min_element(depths) - depths.begin();
  const Axis axis = both_axes[side % 2];
  if (std::abs(depths[side]) <=
      most_depth_in_pitches * static_cast<double>(chip.library.layers[layer].pitch))
    middle[axis] = (side < 2 ? low : high)[axis];
  return {middle, layer};
}

}  // namespace quoin
