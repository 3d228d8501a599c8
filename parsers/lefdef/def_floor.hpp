// The die, rows and tracks of a DEF.
#pragma once

#include "parsers/lefdef/def.hpp"
#include "parsers/lefdef/library_builder.hpp"

namespace quoin {

/// Fills in the chip's floor, and makes the box around its core the outline of `constraints`.
/// A DEF with neither die nor rows has no outline.
void read_floor(const def::File& file, const Source& source, LibraryBuilder& library, Chip& chip,
                Constraints& constraints);

}  // namespace quoin
