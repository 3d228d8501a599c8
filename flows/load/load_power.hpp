// Gives a chip its power grid.
#pragma once

#include "flows/model/request.hpp"

namespace quoin {

/// From --power-grid, or as --export pdngen plans it, or else the straps that the DEF has.
void load_power_grid(const Request& request, Files& files, Circuit& circuit, Reading& reading);

Size row_halo_of(const Request& request, Reading& reading);

}  // namespace quoin
