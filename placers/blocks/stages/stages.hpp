// Reduces every objective to two plain jobs: least area, and least wirelength in an outline.
#pragma once

#include <functional>

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

struct Stages {
  /// With the wirelength objective it may stop at the first packing that fits the outline.
  std::function<Outcome(const Problem&, Budget)> pack;
  /// Gets a problem with an outline, and the packing to fall back on.
  std::function<Outcome(const Problem&, Budget, const Outcome&)> shorten_wires;
};

Outcome solve_in_stages(const Problem& problem, Budget budget, const Stages& stages);

}  // namespace quoin
