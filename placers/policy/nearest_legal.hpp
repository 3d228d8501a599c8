// What `quoin legalize` does.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// The legal placement nearest to `placement` that can be found. A legal one comes back unchanged.
Outcome nearest_legal(const Problem& problem, const Placement& placement);

}  // namespace quoin
