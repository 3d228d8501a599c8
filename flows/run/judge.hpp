// Checks the placement of a result, and measures it.
#pragma once

#include "flows/run/run.hpp"

namespace quoin {

/// Null without timing.
std::unique_ptr<const Timer> timer_for(const Result& result);

/// What the timer leaves out.
std::vector<Warning> untimed_parts(const Request& request, const Result& result,
                                   const Timer& timer);

/// Fills in the verdict and the estimates, but for routing and timing if the result has those.
/// `timer` may be null.
void judge(const Request& request, const Timer* timer, Result& result);

}  // namespace quoin
