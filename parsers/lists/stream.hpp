// The one rectangle format that can be read in parts: a whole width and height on every line.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

struct StreamedSizes {
  std::vector<Size> sizes;
  /// The lines that were read, up to a bad one.
  std::int64_t line_count = 0;
  /// What is wrong with the next line. Empty if all were good.
  std::string fault;
};

/// `text` is whole lines. Blank lines and `#` comments are allowed.
StreamedSizes read_streamed_sizes(std::string_view text);

}  // namespace quoin
