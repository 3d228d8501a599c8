// The add_global_connection commands of a planned power grid. They join no two supplies that the
// design keeps apart, and leave a pin whose net is unknown on none.
#pragma once

#include "floorplan/netlist/design.hpp"
#include "flows/text/text.hpp"

namespace quoin {

/// A regular expression that matches just these names.
std::string literal_pattern(const std::set<std::string>& names);

/// For the cells, the macros and the pads. Throws InputError if the cells' rails are on several
/// nets.
void write_global_connections(const Design& design, Text& text);

/// For the pins that are named after the core's nets, as those of partitions are.
void write_partition_connections(const Design& design, Text& text);

}  // namespace quoin
