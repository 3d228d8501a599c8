// The XML constraint file.
#pragma once

#include "parsers/common/reading.hpp"

namespace quoin {

inline constexpr int constraint_version = 1;

/// Adds the file's rules to the circuit's.
void read_constraint_file(const Source& source, Circuit& circuit, Reading& reading);

}  // namespace quoin
