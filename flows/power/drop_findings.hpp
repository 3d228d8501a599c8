// Voltage drop as a step of a run: what it needs, and what it says.
#pragma once

#include "flows/model/result.hpp"
#include "placers/chip/power/weak_spots.hpp"

namespace quoin {

/// Whether the user asked for something that cannot go without the figure.
bool needs_drop(const Request& request);

/// Throws InputError if so, and an input is missing.
void require_drop_inputs(const Request& request, const Result& result);

/// For a planned grid with a limit on its drop. The cells must have places.
void size_planned_grid(Result& result);

/// Sets the result's drop or why there is none, and adds what is too large to the verdict. The grid
/// must be built.
void check_drop(const Request& request, bool has_cells, Result& result);

/// For the summary.
std::string drop_text(const Result& result);

/// What the cost needs under `--max-drop`. Null without that, and for a planned grid, which is
/// sized to the placement instead.
std::unique_ptr<const WeakSpots> weak_spots_for(const Problem& problem, const Result& result);

}  // namespace quoin
