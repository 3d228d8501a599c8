// A netlist without its hierarchy, under the names that OpenROAD gives it.
#pragma once

#include "parsers/common/reading.hpp"
#include "parsers/lefdef/lef.hpp"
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

  struct CutPort : Port {
    int outer_net = -1;
  };
  /// A module instance at whose ports nets end.
  struct Cut {
    std::string module;
    std::vector<CutPort> ports;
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
  std::vector<Cut> cuts;
  /// -1 outside all of them.
  std::vector<int> cut_of_net;
};

/// With no `name`, it is the one module that nothing uses.
const Module& top_module(const std::vector<Module>& modules, std::string_view name,
                         const lef::Library& library, const Origin& origin);

/// `cuts` are paths of module instances, each with a final slash, and none inside another.
FlatCircuit flattened(Sources& sources, const std::vector<Module>& modules, const Module& top,
                      const lef::Library& library, Reading& reading,
                      std::span<const std::string> cuts = {});

FlatCircuit read_netlist(Files& files, std::span<const std::filesystem::path> paths,
                         std::string_view top, const lef::Library& library, Reading& reading);

}  // namespace quoin::verilog
