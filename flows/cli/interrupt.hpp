// Turns Ctrl-C into a stop request, and leaves no temporary file when a signal ends the process.
#pragma once

#include <stop_token>

namespace quoin {

/// Call it before any other thread starts.
void watch_signals();

/// From now on the first SIGINT or SIGTERM requests a stop; a second ends the process at once.
std::stop_token stop_on_interrupt();

}  // namespace quoin
