// The judge of every placement. It shares no code with any placer's cost function.
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

struct Verdict {
  std::vector<Violation> violations;
  /// Soft rules that are not met, and other things worth knowing that leave a placement legal.
  std::vector<Violation> warnings;
  /// Violations of the kinds that the user allows.
  std::vector<Violation> waived;

  bool legal() const { return violations.empty(); }
};

/// A heap of n blocks has n^2 / 2 overlaps, so the list stops here.
inline constexpr std::size_t most_overlaps_listed = 10'000;

/// What a search can mend. Shorts among the macros that the design fixes are left to check_metal().
Verdict check(const Design& design, const Constraints& constraints, const Placement& placement);

}  // namespace quoin
