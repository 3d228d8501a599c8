// A0 and A1, the two-level search of Chen and Huang 2007.
#pragma once

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// Takes the action of highest degree until none is left.
Filling pack_a0(const BoxTask& task, const Budget& budget);

/// Takes the action from which A0 packs most. Look-aheads run side by side, with the result that
/// they would have in turn. Returns the fullest configuration that any of them reached.
Filling pack_a1(const BoxTask& task, const Budget& budget);

}  // namespace quoin
