// A netlist without its hierarchy, under the names that OpenROAD gives it.
#pragma once

#include "parsers/lefdef/lef.hpp"
#include "parsers/reading.hpp"
#include "parsers/verilog/modules.hpp"

namespace quoin::verilog {

struct FlatCircuit {
  using Master = lef::ByName<lef::Macro>::value_type;
  struct Component {
    std::string name;
    const Master* master;
  };
  struct Port {
    std::string name;
    Direction direction;
    int net;
  };
  struct Pin {
    int net;
    int component;
    const std::string* name;
  };

  std::string name;
  std::vector<Component> components;
  std::vector<Port> ports;
  /// Only those that have a pin or a port.
  std::vector<std::string> nets;
  /// The nets that are tied high or low.
  std::map<int, bool> constants;
  /// Net after net.
  std::vector<Pin> pins;
};

/// With no `top`, it is the one module that nothing uses.
FlatCircuit read_netlist(Files& files, std::span<const std::filesystem::path> paths,
                         std::string_view top, const lef::Library& library, Reading& reading);

}  // namespace quoin::verilog
