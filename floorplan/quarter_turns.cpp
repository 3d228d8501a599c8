#include "floorplan/quarter_turns.hpp"

#include "floorplan/macro_pins.hpp"

namespace quoin {
namespace {

/// A strip over this share of the macro's side is taken to meet a strap, whatever their pitch.
constexpr double crossed_share = 0.5;

std::optional<TurnDoubt> doubt_about_supply(const Library& library, Size macro,
                                            const MasterPin& supply) {
  const LayerId top = std::ranges::max(supply.supply_shapes, {}, &LayerRect::layer).layer;
  if (top.index() + 1 == std::ssize(library.layers)) return TurnDoubt::supplies_unknown;
  // Straps follow each other along the axis that their tracks fix. The turn swaps the axes.
  const Axis own = across(library.layers[LayerId(top.index() + 1)].axis);
  const auto is_crossed = [&](const LayerRect& shape) {
    return shape.layer == top && static_cast<double>(shape.box.size()[own]) >=
                                     crossed_share * static_cast<double>(macro[own]);
  };
  if (std::ranges::any_of(supply.supply_shapes, is_crossed)) return std::nullopt;
  return TurnDoubt::supplies_along_straps;
}

}  // namespace

std::optional<TurnDoubt> doubt_about_turn(const Library& library, const Master& master) {
  bool has_supplies = false;
  for (const MasterPin& pin : master.pins) {
    if (pin.supply_shapes.empty()) continue;
    has_supplies = true;
    if (const auto doubt = doubt_about_supply(library, master.size, pin)) return doubt;
  }
  for (const MasterPin& pin : master.pins) {
    const std::optional<EdgePlace> place = edge_place_of(master, pin);
    if (place && library.layers[pin.layer].axis != place->normal())
      return TurnDoubt::pins_along_tracks;
  }
  return has_supplies ? std::nullopt : std::optional(TurnDoubt::supplies_unknown);
}

}  // namespace quoin
