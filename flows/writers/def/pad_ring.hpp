// Hands a pad ring that Quoin has closed to the next tool.
#pragma once

#include "flows/text/text.hpp"
#include "flows/writers/def/def_edits.hpp"

namespace quoin {

/// The pads' places, the corners and fillers, the ports, and the I/O rows if the LEF has a site.
void add_pad_ring(const Result& result, std::vector<DefEdit>& edits);

/// The same as commands for OpenROAD.
void write_pad_ring(const Result& result, Text& text);

}  // namespace quoin
