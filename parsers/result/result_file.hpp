// Quoin's own result file, -o x.json, read back as a placement.
#pragma once

#include "parsers/common/reading.hpp"

namespace quoin {

inline constexpr std::string_view result_format = "quoin-placement";
inline constexpr int result_version = 1;

/// If there is an `earlier`, it takes the blocks that the design does not have.
Placement read_result_file(const Source& source, const Design& design, Reading& reading,
                           EarlierPlacement* earlier = nullptr);

}  // namespace quoin
