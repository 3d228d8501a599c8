// The command line, for one process or several: a thin shell over run().
#pragma once

#include "flows/ranks/communicator.hpp"

namespace quoin {

/// Returns the exit status.
int run_command_line(int argc, char** argv, Communicator& ranks);

}  // namespace quoin
