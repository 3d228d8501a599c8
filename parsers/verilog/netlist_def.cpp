#include "parsers/verilog/netlist_def.hpp"

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin::verilog {

std::string guarded(std::string_view name) {
  std::string word(name);
  if (word.size() > 1 && word.ends_with(';')) {
    // After an odd number of backslashes it is guarded already.
    const std::size_t last = word.size() - 1;
    if ((last - (word.find_last_not_of('\\', last - 1) + 1)) % 2 == 0) word.insert(last, "\\");
  }
  const bool is_mark = name.size() == 1 && name.find_first_of(";()+-*") == 0;
  const bool is_keyword = is_one_of(name, "PIN", "VPIN", "MUSTJOIN", "NONDEFAULTRULE") &&
                          (name[0] < 'a' || !same_word(name, "PIN"));
  return is_mark || is_keyword || name.find_first_of("#\"") == 0 ? "\\" + word : word;
}

void write_netlist(const FlatCircuit& circuit, std::string& text) {
  const auto word = [&](std::string_view name) -> std::string& {
    return text.append(" ").append(guarded(name));
  };
  text += fmt::format("COMPONENTS {} ;\n", circuit.components.size());
  for (const auto& [name, master] : circuit.components) {
    text += '-';
    word(name).append(" ").append(master->first).append(" ;\n");
  }
  text += fmt::format("END COMPONENTS\nPINS {} ;\n", circuit.ports.size());
  std::multimap<int, std::string_view> ports_by_net;
  for (const auto& [name, direction, net] : circuit.ports) {
    constexpr std::array directions{"INOUT", "INPUT", "OUTPUT"};
    text += '-';
    word(name) += " + NET";
    word(circuit.nets[net]) +=
        fmt::format(" + DIRECTION {} + USE SIGNAL ;\n", directions[static_cast<int>(direction)]);
    ports_by_net.emplace(net, name);
  }
  text += fmt::format("END PINS\nNETS {} ;\n", circuit.nets.size());
  auto port = ports_by_net.begin();
  auto pin = circuit.pins.begin();
  constexpr int pins_per_line = 8;
  for (int net = 0; net < std::ssize(circuit.nets); ++net) {
    text += '-';
    word(circuit.nets[net]);
    for (; port != ports_by_net.end() && port->first == net; ++port) {
      text += " ( PIN";
      word(port->second) += " )";
    }
    bool is_supply = false;
    for (int count = 1; pin != circuit.pins.end() && pin->net == net; ++pin, ++count) {
      const FlatCircuit::Component& component = circuit.components[pin->component];
      text += count % pins_per_line == 0 ? "\n  (" : " (";
      word(component.name).append(" ").append(*pin->name).append(" )");
      is_supply =
          is_supply || component.master->second.pins.find(*pin->name)->second.use == PinUse::supply;
    }
    if (const auto constant = circuit.constants.find(net); constant != circuit.constants.end()) {
      text += constant->second ? " + USE POWER" : " + USE GROUND";
    } else if (is_supply) {
      text += " + WEIGHT 0";  // the power grid joins these pins, so they pull on nothing
    }
    text += " ;\n";
  }
  text += "END NETS\n";
}

}  // namespace quoin::verilog
