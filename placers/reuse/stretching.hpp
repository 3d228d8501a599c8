// Carries a placement over to a larger or a smaller frame.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// Blocks keep their order, their near neighbours and the edges of the frame that they lay against,
/// and the wide gaps take up the difference. Blocks with no place are passed over.
Placement stretched_to_frame(const Problem& problem, Placement placement, const Rect& old_frame);

}  // namespace quoin
