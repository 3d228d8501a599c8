#include "floorplan/support/names.hpp"

#include <numeric>
#include <utility>
#include <vector>

namespace quoin {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replace = diagonal + (lower_case(letter) == lower_case(b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replace, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

bool matches_pattern(std::string_view name, std::string_view pattern) {
  std::size_t at = 0;
  std::size_t next = 0;
  std::size_t star = std::string_view::npos;
  std::size_t star_at = 0;
  while (at < name.size()) {
    if (next < pattern.size() && pattern[next] == '*') {
      star = next++;
      star_at = at;
    } else if (next < pattern.size() && (pattern[next] == '?' || pattern[next] == name[at])) {
      ++at;
      ++next;
    } else if (star != std::string_view::npos) {
      next = star + 1;
      at = ++star_at;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', next) == std::string_view::npos;
}

std::string unescaped(std::string_view name) {
  std::string plain;
  for (std::size_t at = 0; at < name.size(); ++at)
    plain += name[name[at] == '\\' && at + 1 < name.size() ? ++at : at];
  return plain;
}

std::string escaped_for_def(std::string_view name) {
  std::string escaped;
  for (const char letter : name) {
    if (letter == '[' || letter == ']' || letter == '/' || letter == '\\') escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::string as_plain_name(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char letter) { return letter > 'z' || std::isalnum(letter) == 0; }, '_');
  return name;
}

std::string with_square_brackets(std::string_view name, std::string_view delimiters) {
  std::string text(name);
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\\') {
      ++at;
    } else if (const std::size_t which = delimiters.find(text[at]); which < 2) {
      text[at] = "[]"[which];
    }
  }
  return text;
}

bool is_naturally_before(std::string_view a, std::string_view b) {
  const auto take_number = [](std::string_view& text) {
    std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
    return std::pair(digits.size(), digits);
  };
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  while (!a.empty() && !b.empty()) {
    if (is_digit(a[0]) && is_digit(b[0])) {
      if (const auto order = take_number(a) <=> take_number(b); std::is_neq(order))
        return std::is_lt(order);
    } else if (a[0] != b[0]) {
      return a[0] < b[0];
    } else {
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  return !b.empty();
}

std::string as_one_word(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char letter) { return letter <= ' '; }, '_');
  return name;
}

bool matches_any_spelling(std::string_view name, std::string_view pattern) {
  return matches_pattern(name, pattern) ||
         (name.find('\\') != std::string_view::npos && matches_pattern(unescaped(name), pattern));
}

void Suggestion::consider(std::string_view known) {
  constexpr std::size_t longest_worth_comparing = 300;
  const auto [shorter, longer] = std::minmax({known.size(), unknown_.size()});
  if (longer - shorter > best_distance_ || longer > longest_worth_comparing) return;
  const std::size_t distance = edit_distance(unknown_, known);
  // Ties go to the smaller name, so that the order of a hash table cannot change the message.
  if (distance < best_distance_ || (distance == best_distance_ && known < best_)) {
    best_distance_ = distance;
    best_ = known;
  }
}

std::string Suggestion::text() const {
  return best_.empty() ? "" : " (did you mean '" + best_ + "'?)";
}

}  // namespace quoin
