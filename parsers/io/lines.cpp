#include "parsers/io/lines.hpp"

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin {

void split_words(std::string_view text, std::string_view separators,
                 std::vector<std::string_view>& words) {
  const auto parts = [&](char letter) {
    return is_space(letter) || separators.find(letter) != std::string_view::npos;
  };
  for (const auto* at = text.begin();
       (at = std::find_if_not(at, text.end(), parts)) != text.end();) {
    const auto* const end = std::find_if(at, text.end(), parts);
    words.emplace_back(at, end - at);
    at = end;
  }
}

bool Lines::next() {
  words_.clear();
  while (true) {
    rest_.remove_prefix(std::ranges::find_if_not(rest_, is_space) - rest_.begin());
    if (rest_.empty()) return false;
    const auto ends_line = [](char letter) { return letter == '\n' || letter == '\r'; };
    line_ = rest_.substr(0, std::ranges::find_if(rest_, ends_line) - rest_.begin());
    rest_.remove_prefix(line_.size());
    if (!line_.starts_with('#')) break;
  }
  const std::size_t name_size = std::ranges::find_if(line_, is_space) - line_.begin();
  line_ = line_.substr(0, line_.find('#', name_size));
  words_.push_back(line_.substr(0, name_size));
  split_words(line_.substr(name_size), separators_, words_);
  return true;
}

bool Lines::is_header(std::string_view keyword) {
  if (!same_word(line_.substr(0, keyword.size()), keyword)) return false;
  std::string_view value = line_.substr(keyword.size());
  value.remove_prefix(std::ranges::find_if_not(value, is_space) - value.begin());
  if (!value.starts_with(':')) return false;
  words_.assign(1, line_.substr(0, keyword.size()));
  split_words(value.substr(1), separators_, words_);
  return true;
}

void Lines::expect_at_most(std::size_t count) const {
  if (size() > count) {
    source_.fail(words_[count],
                 fmt::format("unexpected {} at the end of the line", quote(words_[count])));
  }
}

}  // namespace quoin
