// A CSV of where current enters the power grid.
#pragma once

#include "floorplan/chip/chip.hpp"
#include "parsers/common/reading.hpp"

namespace quoin {

/// The chip must have a grid, and each point must be of one of its supplies and on the die.
std::vector<SupplyPoint> read_supply_points(const Source& source, const Chip& chip,
                                            Reading& reading);

}  // namespace quoin
