// Comparing names: keywords in any case, wildcard patterns, and near misses.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace quoin {

constexpr char lower_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

inline std::string lower_cased(std::string text) {
  std::ranges::transform(text, text.begin(), lower_case);
  return text;
}

/// Equal but for the case of ASCII letters.
constexpr bool same_word(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower_case, lower_case);
}

template <class... Words>
constexpr bool is_one_of(std::string_view word, Words... words) {
  return (same_word(word, words) || ...);
}

/// `*` and `?` are the only wildcards: brackets are part of many real names.
bool matches_pattern(std::string_view name, std::string_view pattern);

/// A DEF name without its backslashes: `ram\[0\]` becomes `ram[0]`.
std::string unescaped(std::string_view name);

/// The reverse: what has a meaning in a DEF's names gets a backslash.
std::string escaped_for_def(std::string_view name);

/// With underscores for all but letters and digits.
std::string as_plain_name(std::string name);

/// `d<0>` becomes `d[0]`, if `delimiters` is "<>".
std::string with_square_brackets(std::string_view name, std::string_view delimiters);

/// Numbers in names compare by value: `bank2` comes before `bank10`.
bool is_naturally_before(std::string_view a, std::string_view b);

/// For the formats whose words end at a space: `left door` becomes `left_door`.
std::string as_one_word(std::string name);

/// Matches the name with or without its backslashes.
bool matches_any_spelling(std::string_view name, std::string_view pattern);

/// Finds the known name that an unknown one was most likely meant to be.
class Suggestion {
 public:
  explicit Suggestion(std::string_view unknown) : unknown_(unknown) {}
  void consider(std::string_view known);
  /// " (did you mean 'x'?)", or nothing when no name came close.
  std::string text() const;

 private:
  std::string_view unknown_;
  std::string best_;
  std::size_t best_distance_ = 1 + std::clamp<std::size_t>(unknown_.size() / 2, 1, 3);
};

template <class Names>
std::string did_you_mean(std::string_view unknown, const Names& known) {
  Suggestion suggestion(unknown);
  for (const auto& name : known) suggestion.consider(name);
  return suggestion.text();
}

}  // namespace quoin
