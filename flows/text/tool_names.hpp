// How other tools spell a design's names, and which macros they are told of.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

/// Escapes what would end a name in DEF, or begin a comment, a string or a wildcard.
std::string def_name(std::string_view name);

/// As a tool has it that has read the same design, or the DEF that Quoin writes for a circuit.
std::string name_in_tool(const Result& result, std::string_view name);
std::string instance_name(const Result& result, int block);

/// One Tcl word that evaluates to `text` and runs nothing. Braces keep it readable, where they can.
std::string tcl_word(std::string_view text);

/// "x y", in the input's units.
std::string pair_text(const Units& units, Point point);

/// A tool that has the DEF has its fixed macros in place already, and some stop on being told
/// again.
bool is_to_be_placed(const Result& result, int block);

}  // namespace quoin
