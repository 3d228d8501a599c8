// Soft rules, tried as hard ones.
#pragma once

#include "constraints/rules/constraints.hpp"

namespace quoin {

/// Hard copies of the soft rules, one for each block where a rule binds each alone, and as many as
/// give no proven conflict. Relative constraints are left out: searches weigh those.
std::vector<Rule> attainable_soft_rules(const Design& design, const Constraints& constraints);

Constraints with_rules(Constraints constraints, std::span<const Rule> more);

}  // namespace quoin
