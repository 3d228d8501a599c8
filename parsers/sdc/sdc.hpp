// Reads SDC by running it as the Tcl script that it is.
#pragma once

#include <functional>

#include "floorplan/timing/timing_constraints.hpp"
#include "parsers/common/reading.hpp"
#include "parsers/io/files.hpp"

namespace quoin::sdc {

/// Adds a Liberty cell that no instance uses to the library, if a file has it.
using CellReader = std::function<void(std::string_view name)>;

/// Adds to `timing.constraints`, in the units of `timing.library`. Commands that are not modelled,
/// and names that match nothing, are warned of once for each kind.
void read_into(TimingData& timing, std::span<const std::filesystem::path> paths,
               const Design& design, Files& files, Reading& reading,
               const CellReader& read_cell = {});

}  // namespace quoin::sdc
