// Soft rules, tried as hard ones.
#pragma once

#include "constraints/constraints.hpp"

namespace quoin {

/// The constraints with soft rules made hard, each in turn unless that is a proven conflict.
/// Nothing if that changes no rule. Ties are left soft: searches weigh those themselves.
std::optional<Constraints> with_wishes_granted(const Design& design,
                                               const Constraints& constraints);

}  // namespace quoin
