// Liberty's Boolean expressions, such as "!(A & B) + C'".
#pragma once

#include <span>

#include "floorplan/timing/timing_library.hpp"

namespace quoin::liberty {

/// Nothing if it is malformed, has over six inputs, or names something other than `pins`.
std::optional<TruthTable> truth_table(std::string_view expression, std::span<const TimingPin> pins);

}  // namespace quoin::liberty
