// In which orientations a power grid can reach each macro at all.
#pragma once

#include "constraints/power/network.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

/// By macro: those of its orientations in which the grid powers it somewhere.
std::vector<OrientSet> powered_orients(const Problem& problem);

/// With rules that hold each macro to those, if it has any.
Constraints with_powered_orients(const Problem& problem);

/// The longest pitch of the core's straps on some layer that would power the macro somewhere.
std::optional<std::pair<LayerId, Coord>> pitch_that_powers(const Problem& problem, int macro);

}  // namespace quoin
