// How far a macro is from meeting a relative constraint, among the macros that are placed so far.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// As a length. 0 if it is met, or nothing that it depends on is placed.
Coord rule_distance(const Problem& problem, const RelativeConstraint& constraint,
                    std::span<const PlacedBlock> macros, int macro);

/// The move along `axis` that meets it, for the constraints that allow only one line.
std::optional<Coord> shift_to_meet(const RelativeConstraint& constraint,
                                   std::span<const PlacedBlock> macros, int macro, Axis axis);

}  // namespace quoin
