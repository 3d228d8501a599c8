// The steps that `--partition` adds to a run.
#pragma once

#include "flows/run/load.hpp"
#include "flows/run/search.hpp"

namespace quoin {

/// Reads the constraint files, in which partitions may be named like blocks, and finds those.
void read_partitions_and_rules(const Request& request, Files& files, Loaded& loaded,
                               Reading& reading);

/// For a floor that Quoin makes: the factor by which its area must grow to hold the partitions.
double growth_for_partitions(const Request& request, const Result& result);

/// Places the partitions as blocks, and if that is legal fences their macros and cells in.
Verdict plan_partitions(const Request& request, const Observer& observer, Communicator& ranks,
                        Result& result);

}  // namespace quoin
