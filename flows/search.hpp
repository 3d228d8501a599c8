// Poses a request to the placers.
#pragma once

#include "flows/run.hpp"

namespace quoin {

/// Refers to `result`'s design, constraints and placement.
Problem problem_of(const Request& request, const Result& result);

/// One outcome, or with `--candidates` up to that many. `start` is when the run began.
std::vector<Outcome> search(const Request& request, const Result& result, const Observer& observer,
                            Clock::time_point start);

}  // namespace quoin
