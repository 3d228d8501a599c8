// Packs rectilinear blocks by their true shapes, so that they reach into each other's boxes.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// Less area than `known` has, or under another objective any fit in the outline. Returns `known`
/// if it finds nothing better.
Outcome nest(const Problem& problem, Budget budget, Outcome known);

}  // namespace quoin
