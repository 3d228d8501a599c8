// Quoin's own result file, -o x.json, read back as a placement.
#pragma once

#include "parsers/reading.hpp"

namespace quoin {

inline constexpr std::string_view result_format = "quoin-placement";
inline constexpr int result_version = 1;

Placement read_result_file(const Source& source, const Design& design, Reading& reading);

}  // namespace quoin
