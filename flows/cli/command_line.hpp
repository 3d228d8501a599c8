// The command line, for one process or a team of them: a thin shell over run().
#pragma once

#include "flows/team.hpp"

namespace quoin {

/// Returns the exit status.
int run_command_line(int argc, char** argv, Team& team);

}  // namespace quoin
