// States a flat netlist as the sections of a DEF.
#pragma once

#include "parsers/verilog/flatten.hpp"

namespace quoin::verilog {

/// With a backslash wherever a reader of DEF would take the name for something else.
std::string guarded(std::string_view name);

/// Appends COMPONENTS, PINS and NETS.
void write_netlist(const FlatCircuit& circuit, std::string& text);

}  // namespace quoin::verilog
