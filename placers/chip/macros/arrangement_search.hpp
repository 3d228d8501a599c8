// The search over whole arrangements of macros on a chip with routing layers. A population of
// different arrangements is improved by changes, each judged by placing and routing coarse
// clusters. It shrinks as the search goes on, and the last few are judged at a finer level.
#pragma once

#include "placers/chip/estimate/estimator.hpp"
#include "placers/chip/macros/rounds.hpp"

namespace quoin {

struct Finalists {
  /// The best first.
  std::vector<Arrangement> arrangements;
  std::int64_t trial_count = 0;
};

/// `given` are further starts, which need not be tidy. No result is legal if none was found.
Finalists search_arrangements(const Problem& problem, const Estimator& estimator, Budget budget,
                              std::span<const Placement> given);

}  // namespace quoin
