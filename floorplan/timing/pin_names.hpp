// Pins as timing tools name them.
#pragma once

#include "floorplan/netlist/design.hpp"
#include "floorplan/support/names.hpp"

namespace quoin {

/// "instance/pin", or a port's own name.
inline std::string full_name(const Design& design, const Pin& pin) {
  const MasterPin* own = design.master_pin_of(pin);
  return unescaped(design.owner_name(pin)) + (own != nullptr ? "/" + own->name : "");
}

}  // namespace quoin
