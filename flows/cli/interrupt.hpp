// Turns Ctrl-C into a stop request.
#pragma once

#include <stop_token>

namespace quoin {

/// The first SIGINT or SIGTERM requests a stop; a second ends the process at once.
/// Call it before any other thread starts.
std::stop_token stop_on_interrupt();

}  // namespace quoin
