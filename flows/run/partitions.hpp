// The steps that `--partition` adds to the reading of a design, and to the judging of its
// placement.
#pragma once

#include "flows/run/load.hpp"
#include "flows/run/search.hpp"

namespace quoin {

/// Reads the constraint files, in which partitions may be named like blocks, and finds those.
void read_partitions_and_rules(const InputOptions& options, Files& files, Loaded& loaded,
                               Reading& reading);

/// Gives each partition its netlist, and says where some that seem to be copies are none.
void cut_netlist(const InputOptions& options, Files& files, const lef::Library& library,
                 Loaded& loaded, Reading& reading);

/// Makes copies follow their originals, and the cells follow that.
void repeat_partitions(const SearchOptions& options, Result& result);

/// Places their pins, plans their power, and estimates the routing of all levels. `timer` may be
/// null.
void finish_partitions(const Request& request, const Timer* timer, Result& result);

}  // namespace quoin
