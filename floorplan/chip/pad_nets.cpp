#include "floorplan/chip/pad_nets.hpp"

namespace quoin {

void emphasize_pad_nets(const PadRing& ring, Design& design) {
  constexpr float digital_emphasis = 4;
  constexpr float analog_emphasis = 100;
  const auto is_of_pad = [&](const Pin& pin) {
    return pin.owner == Owner::cell && ring.pad(pin.cell()) != nullptr;
  };
  const auto is_analog = [&](const Pin& pin) {
    return pin.master_pin && design.master_pin_of(pin)->is_analog;
  };
  for (Net& net : design.nets) {
    const std::span<const Pin> pins = design.pins_of(net);
    const auto pads = std::ranges::count_if(pins, is_of_pad);
    if (pads > 0 && pads == std::ranges::count(pins, Owner::cell, &Pin::owner) &&
        std::ranges::count(pins, Owner::block, &Pin::owner) > 0)
      net.emphasis = std::ranges::any_of(pins, is_analog) ? analog_emphasis : digital_emphasis;
  }
}

}  // namespace quoin
