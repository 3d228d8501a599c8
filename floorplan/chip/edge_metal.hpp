// The special nets and given pins along the die's edge, which other I/O pins must keep clear of.
#pragma once

#include "floorplan/chip/pin_shape.hpp"

namespace quoin {

class EdgeMetal {
 public:
  explicit EdgeMetal(const Chip& chip) : chip_(chip), near_edge_(chip.library.layers.size()) {
    for (const FixedMetal& metal : chip.floor.fixed_metal) {
      for (const auto& [layer, box] : metal.shapes) {
        const RoutingLayer& own = chip.library.layers[layer];
        const Rect reach = grown(box, own.widest_spacing());
        const Coord pin_depth = pin_shape(chip, {to_real(chip.floor.die.low()), layer}).width();
        if (!grown(chip.floor.die, -pin_depth).contains(reach))
          near_edge_[layer].push_back({box, reach, &metal});
      }
    }
  }

  /// What the pin would touch, or come nearer to than its layer's spacing. Null if nothing.
  const FixedMetal* in_the_way_of(const PlacedTerminal& pin) const {
    const Rect shape = pin_shape(chip_, pin);
    for (const auto& [box, reach, metal] : near_edge_[pin.layer]) {
      if (overlap(reach, shape) && chip_.library.layers[pin.layer].are_too_close(shape, box))
        return metal;
    }
    return nullptr;
  }

 private:
  struct Shape {
    Rect box;
    Rect reach;
    const FixedMetal* metal;
  };

  const Chip& chip_;
  IdVector<LayerId, std::vector<Shape>> near_edge_;
};

}  // namespace quoin
