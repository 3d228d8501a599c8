// Soft rules, tried as hard ones.
#pragma once

#include "constraints/constraints.hpp"

namespace quoin {

/// The constraints with soft rules made hard, each in turn unless that is a proven conflict.
/// Nothing if that changes no rule. Relative constraints stay soft: searches weigh those.
std::optional<Constraints> with_soft_rules_hardened(const Design& design,
                                                    const Constraints& constraints);

}  // namespace quoin
