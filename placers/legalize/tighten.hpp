// Presses a nearly legal placement into a small bounding box. Soft blocks take the shapes that
// their neighbours leave them, and boundary, cluster and same-shape rules that hold, or nearly
// hold, are made to hold exactly.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// False if the problem has rules or outlines that tightening would not keep.
bool can_tighten(const Problem& problem);

/// Legal unless blocks are jammed between things that cannot move.
Placement tightened(const Problem& problem, Placement placement);

/// The nominal seconds that it takes.
double tightening_work(const Problem& problem);

}  // namespace quoin
