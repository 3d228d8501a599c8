// Spreads the macros together with the cells. They still overlap a little afterwards.
#pragma once

#include "placers/chip/estimate/estimator.hpp"

namespace quoin {

/// From a random start, at a level fine enough for the macros. `problem` may have narrower limits
/// than the estimator's.
Layout mixed_size_start(const Problem& problem, const Estimator& estimator, Worker& worker);

/// Lets macros and cells settle together, and mirrors the macros for their wires on the way.
Layout global_place_with_macros(const Problem& problem, const Estimator& estimator, Layout layout,
                                SpreadOptions options, Worker& worker);

/// The same for a layout that has never settled, and whose orientations are still open.
Layout spread_together(const Problem& problem, const Estimator& estimator, Layout layout,
                       Worker& worker);

}  // namespace quoin
