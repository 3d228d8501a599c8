#include "flows/power/global_connections.hpp"

#include "floorplan/chip/supplies.hpp"
#include "floorplan/support/error.hpp"
#include "flows/text/tool_names.hpp"

namespace quoin {
namespace {

/// The supply pins of one name and polarity.
struct NamedPins {
  bool is_of_cells = false;
  /// The macros and pads that have it, by its net.
  std::map<std::string, std::set<std::string>> instances;

  std::set<std::string> instances_off(const std::string& net) const {
    std::set<std::string> names;
    for (const auto& [own, on_it] : instances) {
      if (own != net) names.insert(on_it.begin(), on_it.end());
    }
    return names;
  }
};
using PinsByName = std::map<std::string, NamedPins>;

/// A well has no metal, and follows its rail unless the design says otherwise.
void add_cell_pins(const Chip& chip, int supply, PinsByName& pins) {
  for (const Master& master : chip.library.masters) {
    for (const MasterPin& pin : master.pins) {
      if (master.kind != MasterClass::core || pin.use != PinUse::supply ||
          polarity_of(pin) != supply)
        continue;
      const auto known = chip.cell_supplies.find(pin.name);
      const bool is_known = known != chip.cell_supplies.end();
      if (is_known && known->second.size() > 1 && is_rail(master, pin))
        throw InputError(
            fmt::format("no power grid can be planned, as the cells' {} is on several nets: {}",
                        quote(pin.name), fmt::join(known->second, ", ")));
      if (is_rail(master, pin) || (is_known ? known->second == std::set{chip.core_supplies[supply]}
                                            : pin.supply_shapes.empty()))
        pins[pin.name].is_of_cells = true;
    }
  }
}

PinsByName supply_pins(const Design& design, int supply) {
  const Chip& chip = *design.chip;
  PinsByName pins;
  add_cell_pins(chip, supply, pins);
  const auto add = [&](const std::string& instance, MasterId id,
                       std::span<const SupplyConnection> known) {
    const Master& master = chip.library.masters[id];
    for (const MasterPinId pin : master.pins.ids()) {
      const MasterPin& own = master.pins[pin];
      if (own.use == PinUse::supply && polarity_of(own) == supply)
        pins[own.name].instances[supply_net_of(chip, own, known_of(known, pin))].insert(instance);
    }
  };
  for (const Block& block : design.blocks) add(block.name, block.master, block.supplies);
  for (const Pad& pad : chip.pads())
    add(design.cells[pad.cell].name, design.cells[pad.cell].master, pad.supplies);
  // A macro's well goes with those of the cells.
  for (auto& [name, named] : pins) {
    if (named.is_of_cells) named.instances.erase("");
  }
  return pins;
}

std::string all_but(const std::set<std::string>& instances) {
  return instances.empty() ? "" : fmt::format("^(?!{}).*$", literal_pattern(instances).substr(1));
}

void write_connection(const std::string& net, const std::string& instances,
                      const std::set<std::string>& pins, int supply, Text& text) {
  text.line("add_global_connection -net {}{} -pin_pattern {} {}", tcl_word(net),
            instances.empty() ? "" : " -inst_pattern " + tcl_word(instances),
            tcl_word(literal_pattern(pins)), supply == power_supply ? "-power" : "-ground");
}

}  // namespace

std::string literal_pattern(const std::set<std::string>& names) {
  std::vector<std::string> escaped;
  for (const std::string& name : names) {
    escaped.emplace_back();
    for (const char letter : name) {
      if (std::string_view(R"(\^$.|?*+()[]{})").find(letter) != std::string_view::npos)
        escaped.back() += '\\';
      escaped.back() += letter;
    }
  }
  return fmt::format("^({})$", fmt::join(escaped, "|"));
}

void write_global_connections(const Design& design, Text& text) {
  for (const int supply : {power_supply, ground_supply}) {
    const std::string& core = design.chip->core_supplies[supply];
    const PinsByName pins = supply_pins(design, supply);
    std::set<std::string> always_on_core;
    for (const auto& [name, named] : pins) {
      if (named.instances_off(core).empty()) always_on_core.insert(name);
    }
    if (!always_on_core.empty()) write_connection(core, "", always_on_core, supply, text);
    for (const auto& [name, named] : pins) {
      if (always_on_core.contains(name)) continue;
      if (named.is_of_cells)
        write_connection(core, all_but(named.instances_off(core)), {name}, supply, text);
      for (const auto& [net, instances] : named.instances) {
        if (!net.empty() && (net != core || !named.is_of_cells))
          write_connection(net, literal_pattern(instances), {name}, supply, text);
      }
    }
  }
}

void write_partition_connections(const Design& design, Text& text) {
  for (const int supply : {power_supply, ground_supply}) {
    const std::string& core = design.chip->core_supplies[supply];
    write_connection(core, all_but(supply_pins(design, supply)[core].instances_off(core)), {core},
                     supply, text);
  }
}

}  // namespace quoin
