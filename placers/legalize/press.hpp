// Blocks as elastic bodies between walls under pressure, which settle by gradient descent with
// momentum. Unlike a move of one block, this shifts and reshapes whole chains of them at once.
#pragma once

#include "placers/common/shapes.hpp"
#include "placers/legalize/contacts.hpp"

namespace quoin {

/// Thin overlaps remain. Blocks of a same-shape rule keep one shape.
Placement pressed(const Problem& problem, const Shapes& shapes, const Contacts& contacts,
                  const Placement& start);

/// The pairs of blocks whose footprints are less than `distance` apart along both axes.
std::vector<std::pair<int, int>> neighbours(const Problem& problem, const Placement& placement,
                                            Coord distance);

}  // namespace quoin
