// A package's pin-out, as a table: which pad lies on which side, in what order, and maybe where.
#pragma once

#include "parsers/common/reading.hpp"

namespace quoin {

/// Adds its rules and its numbers to the circuit's constraints.
void read_pinout_file(const Source& source, Circuit& circuit, Reading& reading);

}  // namespace quoin
