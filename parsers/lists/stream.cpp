#include "parsers/lists/stream.hpp"

#include <fmt/format.h>

#include "parsers/io/source.hpp"

namespace quoin {

StreamedSizes read_streamed_sizes(std::string_view text) {
  StreamedSizes result;
  result.sizes.reserve(text.size() / 7);
  const char* at = text.data();
  const char* const end = at + text.size();
  const auto skip_blanks = [&] {
    while (at != end && (*at == ' ' || *at == '\t' || *at == '\r' || *at == ',')) ++at;
  };
  const auto take_number = [&] {
    Coord value = 0;
    for (; at != end && *at >= '0' && *at <= '9' && value <= max_coord; ++at)
      value = 10 * value + (*at - '0');
    skip_blanks();
    return value;
  };
  const auto is_at_line_end = [&] { return at == end || *at == '\n' || *at == '#'; };
  for (; at != end; ++result.line_count) {
    const char* const line = at;
    skip_blanks();
    if (!is_at_line_end()) {
      const Size size{take_number(), take_number()};
      if (!is_at_line_end() || size.shorter() == 0 || size.longer() > max_coord) {
        result.fault = fmt::format(
            "expected a width and a height, as whole numbers from 1 to {}, but found {}", max_coord,
            quote({line, std::find(line, end, '\n')}));
        break;
      }
      result.sizes.push_back(size);
    }
    while (at != end && *at++ != '\n') continue;
  }
  return result;
}

}  // namespace quoin
