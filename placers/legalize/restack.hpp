// Legalises an arrangement in an outline that is too full for sliding or annealing to part its
// blocks. They are packed anew from the bottom, each as near to its place as a tight fit allows.
#pragma once

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// Of many packings that follow `target`, the one with the shortest wires, or if none fits the
/// outline the one that sticks out least at the top. It knows halos and orientations. With other
/// rules, or a block that is wider than the outline, there is no outcome.
std::optional<Outcome> restacked(const Problem& problem, Budget budget, const Placement& target);

}  // namespace quoin
