// The placers by name.
#pragma once

#include <string_view>
#include <vector>

#include "placers/common/budget.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

std::vector<std::string_view> placer_names();

/// False for the placers that only pack.
bool knows_nets(std::string_view name);

/// Throws InputError if the placer is unknown, or cannot honour one of the constraints.
Outcome run_placer(std::string_view name, const Problem& problem, Budget budget);

inline constexpr int default_effort = 5;

/// The budget that `--effort` stands for. Each step of effort doubles the work.
Budget budget_for_effort(const Problem& problem, std::string_view name, int effort,
                         std::uint64_t seed);

}  // namespace quoin
