// Finds a design's pads, and in the LEFs the corner and the fillers that go with them.
#pragma once

#include "parsers/common/reading.hpp"
#include "parsers/lefdef/library_builder.hpp"

namespace quoin {

/// Nothing for a design with no pads. `offset` is from the die's edge, and by default that of the
/// placed pads.
std::optional<PadRing> read_pad_ring(const Circuit& circuit, const lef::Library& lef,
                                     LibraryBuilder& builder, std::optional<Coord> offset);

}  // namespace quoin
