#include "parsers/placed_pins.hpp"

#include "floorplan/names.hpp"

namespace quoin {

PlacedPins::PlacedPins(const Design& design, Placement& placement)
    : design_(design), placement_(placement) {
  for (const TerminalId terminal : design.terminals.ids())
    terminals_.emplace(unescaped(design.terminals[terminal].name), terminal);
}

TerminalId PlacedPins::terminal_named(std::string_view name) const {
  const auto found = terminals_.find(unescaped(name));
  return found == terminals_.end() ? TerminalId() : found->second;
}

LayerId PlacedPins::layer_named(std::string_view name) const {
  if (!design_.chip) return {};
  const auto& layers = design_.chip->library.layers;
  const auto at = std::ranges::find(layers, name, &RoutingLayer::name);
  return at == layers.end() ? LayerId() : LayerId(at - layers.begin());
}

void PlacedPins::add(TerminalId terminal, const PlacedTerminal& place) {
  if (design_.terminals[terminal].position || design_.terminals[terminal].is_supply) return;
  placement_.terminals.resize(design_.terminals.size());
  placement_.terminals[terminal] = place;
}

void PlacedPins::add_shape(std::string_view name, RealPoint middle, std::string_view layer) {
  const TerminalId terminal = terminal_named(name);
  const LayerId on = layer_named(layer);
  if (!terminal || !on) return;
  // Pin placers make shapes up to a few microns deep.
  constexpr double most_depth_in_pitches = 20;
  const Rect& die = design_.chip->floor.die;
  const std::array depths{
      middle.x - static_cast<double>(die.left), middle.y - static_cast<double>(die.bottom),
      static_cast<double>(die.right) - middle.x, static_cast<double>(die.top) - middle.y};
  const auto side = std::ranges::min_element(depths) - depths.begin();
  const Axis axis = both_axes[side % 2];
  if (std::abs(depths[side]) <=
      most_depth_in_pitches * static_cast<double>(design_.chip->library.layers[on].pitch))
    middle[axis] = static_cast<double>((side < 2 ? die.low() : die.high())[axis]);
  add(terminal, {middle, on});
}

}  // namespace quoin
