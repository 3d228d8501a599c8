// Reads Liberty's delay tables and setup checks. Power, noise and current models are passed over.
#pragma once

#include <functional>

#include "floorplan/timing/timing_library.hpp"
#include "parsers/io/source.hpp"

namespace quoin::liberty {

/// Adds the cells that `is_wanted` names. Of two with one name, the first stays.
void read_into(TimingLibrary& library, const Source& source,
               const std::function<bool(std::string_view)>& is_wanted);

}  // namespace quoin::liberty
