// Gives a chip what the options say of the flow after Quoin.
#pragma once

#include "flows/model/options.hpp"

namespace quoin {

/// Throws InputError for layers that the LEF lacks, or that do not suit their option.
void load_flow(const FlowOptions& options, bool searches_die, Circuit& circuit);

}  // namespace quoin
