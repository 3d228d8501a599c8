// Moves macros by a few pitches, so that their pins lie on the routing tracks.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// Aligns as many macros as it can, pushing their neighbours where that is needed. The result
/// breaks no rule that `placement` keeps, and each channel stays closed or wide.
Placement aligned_to_tracks(const Problem& problem, Placement placement);

}  // namespace quoin
