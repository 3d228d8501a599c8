// Checks the placement of a result, and measures it.
#pragma once

#include "flows/run/run.hpp"

namespace quoin {

/// Null without timing. `observer` hears what the timer leaves out.
std::unique_ptr<const Timer> timer_for(const Request& request, const Result& result,
                                       const Observer& observer);

/// Fills in the verdict and the estimates, but for routing and timing if the result has those.
/// `timer` may be null.
void judge(const Request& request, const Timer* timer, Result& result);

}  // namespace quoin
