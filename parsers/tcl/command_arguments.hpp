// The words of one command of a script: options, with or without a value, and the rest.
#pragma once

#include <array>
#include <cmath>
#include <span>

#include "parsers/tcl/safe_interpreter.hpp"

namespace quoin {

/// Thrown for a command that is right, but asks for more than Quoin knows.
struct NotModelled {
  std::string what;
};

class CommandArguments {
 public:
  /// `flags` and `valued` list options, with a space after each. Any start of one will do.
  CommandArguments(std::span<const std::string_view> words, std::string_view flags,
                   std::string_view valued)
      : command_(words[0]) {
    for (std::size_t at = 1; at < words.size(); ++at) {
      const std::string_view word = words[at];
      if (word.size() < 2 || word[0] != '-' || parse_number(word)) {
        rest_.push_back(word);
        continue;
      }
      std::string_view name = find(flags, std::string(word) + " ");
      if (name.empty() && find(valued, std::string(word) + " ").empty()) name = find(flags, word);
      const bool has_value = name.empty();
      if (has_value) name = find(valued, std::string(word) + " ");
      if (name.empty()) name = find(valued, word);
      if (name.empty()) throw NotModelled{std::string(command_) + " " + std::string(word)};
      if (has_value && ++at == words.size()) fail(std::string(word) + " needs a value");
      options_.emplace_back(name, words[at]);
    }
  }

  std::string_view command() const { return command_; }
  bool has(std::string_view option) const { return !all(option).empty(); }
  std::vector<std::string_view> all(std::string_view option) const {
    std::vector<std::string_view> values;
    for (const auto& [name, value] : options_) {
      if (name == option) values.push_back(value);
    }
    return values;
  }
  std::string_view value(std::string_view option) const {
    if (!has(option)) fail(std::string(option) + " is missing");
    return all(option).back();
  }
  /// In the order written: the lists of -`point`, -rise_`point` and -fall_`point`, with their
  /// edges.
  std::vector<std::pair<std::string_view, std::array<bool, 2>>> points(
      std::string_view point) const {
    std::vector<std::pair<std::string_view, std::array<bool, 2>>> found;
    for (const auto& [name, list] : options_) {
      if (name.ends_with(point))
        found.emplace_back(list,
                           std::array{!name.starts_with("-fall_"), !name.starts_with("-rise_")});
    }
    return found;
  }
  /// Those that -rise and -fall choose.
  std::vector<int> edges() const {
    return has("-rise") == has("-fall") ? std::vector{0, 1} : std::vector{has("-rise") ? 0 : 1};
  }
  std::span<const std::string_view> rest() const { return rest_; }
  std::string_view word(std::size_t index, std::string_view what) const {
    if (index >= rest_.size()) fail(std::string(what) + " is missing");
    return rest_[index];
  }
  double number(std::string_view text) const {
    constexpr double largest = 1e12;
    const std::optional<double> parsed = parse_number(text);
    if (!parsed || std::abs(*parsed) > largest)
      fail(quote(text) + " is not a number within limits");
    return *parsed;
  }
  int whole(std::string_view text, int lowest, std::string_view what) const {
    constexpr double highest = 1e6;
    const double value = number(text);
    if (value < lowest || value > highest || value != std::floor(value))
      fail(std::string(what) + " must be a whole number from " + std::to_string(lowest) + " up");
    return static_cast<int>(value);
  }
  /// Only setup is timed, so what is only for hold or the least delay has no effect.
  bool is_only_for_hold() const {
    return (has("-min") || has("-hold") || has("-early")) && !has("-max") && !has("-setup") &&
           !has("-late");
  }
  [[noreturn]] void fail(const std::string& cause) const {
    throw ScriptError{std::string(command_) + ": " + cause};
  }

 private:
  static std::string_view find(std::string_view list, std::string_view start) {
    const std::size_t at = list.find(start);
    return at == std::string_view::npos ? "" : list.substr(at, list.find(' ', at) - at);
  }

  std::string_view command_;
  std::vector<std::pair<std::string_view, std::string_view>> options_;
  std::vector<std::string_view> rest_;
};

}  // namespace quoin
