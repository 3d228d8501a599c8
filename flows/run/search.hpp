// Poses the problem to the placers.
#pragma once

#include "flows/run/run.hpp"

namespace quoin {

/// Refers to `result`'s design, constraints and placement.
Problem problem_of(const SearchOptions& options, const Result& result);

/// What one search came to.
struct Found {
  /// One, or with `--candidates` up to that many.
  std::vector<Outcome> outcomes;
  std::vector<Progress> history;
  std::uint64_t seed = 0;
};

/// The best of the searches, which are dealt out to `ranks`. Every rank gets the same.
/// `start` is when the run began.
Found search(const SearchOptions& options, const Problem& problem, const Observer& observer,
             Communicator& ranks, Clock::time_point start);

}  // namespace quoin
