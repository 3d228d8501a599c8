// Cuts a line-based format into lines of words.
#pragma once

#include <string_view>
#include <vector>

#include "parsers/io/source.hpp"

namespace quoin {

constexpr bool is_space(char letter) {
  return static_cast<unsigned char>(letter) <= ' ';
}

/// The words of `text`, parted by white space and by any of `separators`.
void split_words(std::string_view text, std::string_view separators,
                 std::vector<std::string_view>& words);

/// Steps through the lines that hold something besides a `#` comment.
class Lines {
 public:
  /// `separators` part words only after the first, which is a name and may contain anything.
  Lines(const Source& source, std::string_view separators)
      : source_(source), separators_(separators), rest_(source.text()) {}

  /// False at the end of the file.
  bool next();

  std::string_view text() const { return line_; }
  std::size_t size() const { return words_.size(); }
  /// Past the last word it gives an empty view on this line, so that errors still point here.
  std::string_view operator[](std::size_t index) const {
    return index < words_.size() ? words_[index] : line_.substr(line_.size());
  }
  /// If the line starts with `keyword` and a colon, with any spacing, the colon is dropped so that
  /// the value is word 1.
  bool is_header(std::string_view keyword);
  /// Fails if the line has more than `count` words.
  void expect_at_most(std::size_t count) const;

 private:
  const Source& source_;
  std::string_view separators_;
  std::string_view rest_;
  std::string_view line_;
  std::vector<std::string_view> words_;
};

}  // namespace quoin
