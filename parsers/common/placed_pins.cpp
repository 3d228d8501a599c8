#include "parsers/common/placed_pins.hpp"

#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"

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
  // With no layer, a port on a pad is not taken for a pin on the die's edge.
  const bool is_on_pad = ring_of(design_) != nullptr && ring_of(design_)->port(terminal) != nullptr;
  add(terminal, is_on_pad ? PlacedTerminal{middle} : pin_at(*design_.chip, middle, on));
}

}  // namespace quoin
