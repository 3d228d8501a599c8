// Anneals a coarse model on free coordinates. Overlap is allowed, at prices that rise as needed.
#pragma once

#include "placers/chip/coarse/coarse_model.hpp"
#include "placers/chip/global/global_placement.hpp"

namespace quoin {

struct CoarseSchedule {
  /// Where in a whole run to begin: 0 forgets the start, and near 1 only settles it.
  double from = 0;
  /// Of a whole run, for each body.
  double moves = 0;
};

/// Macros may still overlap a little.
std::vector<BodyPlace> annealed(const CoarseModel& model, const CoarseSchedule& schedule,
                                Worker& worker);

}  // namespace quoin
