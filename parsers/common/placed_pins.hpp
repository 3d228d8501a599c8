// Takes the I/O pins of a placement file, for those that the design leaves unplaced.
#pragma once

#include <unordered_map>

#include "floorplan/netlist/placement.hpp"

namespace quoin {

class PlacedPins {
 public:
  PlacedPins(const Design& design, Placement& placement);

  /// Each is no id if the design has none of that name.
  TerminalId terminal_named(std::string_view name) const;
  LayerId layer_named(std::string_view name) const;

  void add(TerminalId terminal, const PlacedTerminal& place);
  /// For the middle of a shape, which counts as on the die's edge if it is near. Pins that the
  /// design does not have are passed over, as later steps of a flow add their own.
  void add_shape(std::string_view name, RealPoint middle, std::string_view layer);

 private:
  const Design& design_;
  Placement& placement_;
  std::unordered_map<std::string, TerminalId> terminals_;
};

}  // namespace quoin
