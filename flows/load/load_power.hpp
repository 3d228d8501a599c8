// Gives a chip its power grid.
#pragma once

#include "flows/model/options.hpp"

namespace quoin {

/// From --power-grid, or if it `plans` as --export pdngen does, or else the straps that the DEF
/// has.
void load_power_grid(const PowerOptions& options, bool plans, Files& files, Circuit& circuit,
                     Reading& reading);

Size row_halo_of(const PowerOptions& options, Reading& reading);

}  // namespace quoin
