// The lines at the head of a bookshelf file.
#pragma once

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/common/reading.hpp"
#include "parsers/io/lines.hpp"

namespace quoin {

/// True for a line such as "UCLA nets 1.0".
inline bool is_banner(const Lines& line) {
  return is_one_of(line[0], "UCLA", "UCSC", "UMICH") &&
         is_one_of(line[1], "blocks", "nodes", "nets", "pl", "wts", "scl");
}

/// A count that a header promises. It is only compared, never used to allocate.
class DeclaredCount {
 public:
  DeclaredCount(const Source& source, std::string_view keyword, std::string_view things)
      : source_(source), keyword_(keyword), things_(things) {}

  /// True if this is its line.
  bool take(Lines& line) {
    if (!line.is_header(keyword_)) return false;
    word_ = line[1];
    declared_ = source_.count(word_, keyword_);
    return true;
  }

  /// Too few is what a cut-off file looks like, so it is an error. Too many is a warning.
  void compare(std::int64_t found, Reading& reading) const {
    if (word_.empty() || declared_ == found) return;
    const std::string message =
        fmt::format("{} says {}, but the file has {} {}", keyword_, declared_, found, things_);
    if (found < declared_) source_.fail(word_, message + "; is it cut off?");
    reading.warn(source_.origin_of(word_), message);
  }

 private:
  const Source& source_;
  std::string_view keyword_;
  std::string_view things_;
  std::string_view word_;
  std::int64_t declared_ = 0;
};

}  // namespace quoin
