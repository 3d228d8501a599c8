// Finds shorts between the metal of a macro and what lies around it. Boxes that do not overlap
// prove nothing of that, as a master's metal may reach beyond its size.
#pragma once

#include "constraints/check/violation.hpp"
#include "floorplan/netlist/placement.hpp"

namespace quoin {

inline constexpr const char* short_kind = "short";

/// With other macros, pads, the design's I/O pins and its special wires, and the die's edge. Each
/// lists the macros that it concerns.
std::vector<Violation> check_metal(const Design& design, const Placement& placement);

/// The I/O pins of a placement that lie on the metal of a macro.
std::vector<std::pair<TerminalId, Violation>> pins_on_macros(const Design& design,
                                                             const Placement& placement);

/// The design's I/O pins, and the wires that are no part of its power grid.
bool is_in_the_way_of_macros(const Chip& chip, const FixedMetal& metal);

}  // namespace quoin
