// Checks standard cells that have been placed for good against keep-outs and fences.
#pragma once

#include "constraints/check/checker.hpp"

namespace quoin {

/// Too many cells in a keep-out with a density are a warning, as placers only aim at a density.
void check_cells(const Design& design, const Constraints& constraints, const Placement& placement,
                 Verdict& verdict);

}  // namespace quoin
