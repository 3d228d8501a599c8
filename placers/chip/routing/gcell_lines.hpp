// A global router takes a pin to be in the cell of its grid that holds the pin's middle. If a line
// of that grid runs between there and the macro's edge, the macro itself closes the only way out.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// The share of the signal layers that it leaves no way through.
double opacity(const Chip& chip, const Master& master);

/// Moves each macro whose pins are so shut in to the next tracks, where that stays legal.
Placement clear_of_gcell_lines(const Problem& problem, Placement macros);

}  // namespace quoin
