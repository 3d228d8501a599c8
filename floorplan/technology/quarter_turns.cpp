#include "floorplan/technology/quarter_turns.hpp"

#include "floorplan/technology/macro_pins.hpp"

namespace quoin {
namespace {

/// A strip over this share of the macro's side is taken to meet a strap, whatever their pitch.
constexpr double crossed_share = 0.5;

/// The LEF does not say which layer's straps feed a supply, or which way they run. A turn is safe
/// only if straps of either direction would cross it.
bool is_crossed_both_ways(Size macro, const MasterPin& supply) {
  const LayerId top = std::ranges::max(supply.supply_shapes, {}, &LayerRect::layer).layer;
  return std::ranges::all_of(both_axes, [&](Axis axis) {
    return std::ranges::any_of(supply.supply_shapes, [&](const LayerRect& shape) {
      return shape.layer == top && static_cast<double>(shape.box.size()[axis]) >=
                                       crossed_share * static_cast<double>(macro[axis]);
    });
  });
}

}  // namespace

std::optional<TurnDoubt> doubt_about_pins(const Library& library, const Master& master) {
  for (const MasterPin& pin : master.pins) {
    const std::optional<EdgePlace> place = edge_place_of(master, pin);
    if (place && library.layers[pin.layer].axis != place->normal())
      return TurnDoubt::pins_along_tracks;
  }
  return std::nullopt;
}

std::optional<TurnDoubt> doubt_about_turn(const Library& library, const Master& master) {
  bool has_supplies = false;
  for (const MasterPin& pin : master.pins) {
    if (pin.supply_shapes.empty()) continue;
    has_supplies = true;
    if (!is_crossed_both_ways(master.size, pin)) return TurnDoubt::supplies_one_way;
  }
  if (const std::optional<TurnDoubt> doubt = doubt_about_pins(library, master)) return doubt;
  return has_supplies ? std::nullopt : std::optional(TurnDoubt::supplies_unknown);
}

}  // namespace quoin
