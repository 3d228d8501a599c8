#include "floorplan/chip/supplies.hpp"

#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

bool has_rail(const Chip& chip, int supply, const auto& is_its_name) {
  return std::ranges::any_of(chip.library.masters, [&](const Master& master) {
    return master.kind == MasterClass::core &&
           std::ranges::any_of(master.pins, [&](const MasterPin& pin) {
             return polarity_of(pin) == supply && is_its_name(pin.name) && is_rail(master, pin);
           });
  });
}

}  // namespace

SupplyConnection& connection_of(std::vector<SupplyConnection>& supplies, MasterPinId pin) {
  const auto found = std::ranges::find(supplies, pin, &SupplyConnection::pin);
  return found != supplies.end() ? *found : supplies.emplace_back(SupplyConnection{pin});
}

SupplyConnection known_of(std::span<const SupplyConnection> supplies, MasterPinId pin) {
  const auto found = std::ranges::find(supplies, pin, &SupplyConnection::pin);
  return found != supplies.end() ? *found : SupplyConnection{pin};
}

bool is_rail(const Master& master, const MasterPin& pin) {
  return master.kind == MasterClass::core &&
         std::ranges::any_of(pin.supply_shapes, [&](const LayerRect& shape) {
           return shape.box.width() >= master.size.width &&
                  (shape.box.bottom <= 0 || shape.box.top >= master.size.height);
         });
}

bool is_usual_supply_name(const Chip& chip, std::string_view name, int supply) {
  if (name.ends_with('!')) name.remove_suffix(1);
  if (supply == power_supply
          ? is_one_of(name, "VDD", "VPWR", "VCCD", "VCCD1", "VDDARRAY", "VDDCE", "VDDPE")
          : is_one_of(name, "VSS", "VGND", "GND", "VSSD", "VSSD1", "VSSE"))
    return true;
  return has_rail(chip, supply, [&](const std::string& pin) { return same_word(name, pin); });
}

std::array<std::string, 2> find_core_supplies(const Design& design) {
  const Chip& chip = *design.chip;
  std::array<std::string, 2> found;
  for (const int supply : {power_supply, ground_supply}) {
    std::string& net = found[supply];
    for (const auto& [pin, nets] : chip.cell_supplies) {
      if (net.empty() &&
          has_rail(chip, supply, [&, &pin = pin](const std::string& rail) { return rail == pin; }))
        net = *nets.begin();
    }
    const auto take_usual = [&](std::span<const SupplyConnection> supplies) {
      for (const SupplyConnection& known : supplies) {
        if (net.empty() && is_usual_supply_name(chip, known.net, supply)) net = known.net;
      }
    };
    for (const Block& block : design.blocks) take_usual(block.supplies);
    for (const Pad& pad : chip.pads()) take_usual(pad.supplies);
    if (net.empty()) net = supply == power_supply ? "VDD" : "VSS";
  }
  return found;
}

std::string supply_net_of(const Chip& chip, const MasterPin& pin, const SupplyConnection& known) {
  if (!known.net.empty() || pin.use != PinUse::supply) return known.net;
  const std::string& core = chip.core_supplies[polarity_of(pin)];
  return pin.name == core || is_usual_supply_name(chip, pin.name, polarity_of(pin)) ? core : "";
}

}  // namespace quoin
