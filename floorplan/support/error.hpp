// Warnings, and the two ways in which a run can be refused.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace quoin {

/// Where something was written. The line is 0 for a whole file; the file is empty for an option.
struct Origin {
  std::string file;
  std::int64_t line = 0;

  std::string text() const {
    if (file.empty()) return "quoin";
    return line > 0 ? file + ":" + std::to_string(line) : file;
  }
  friend bool operator==(const Origin&, const Origin&) = default;
};

/// Of input that is used only in part, or of something that an output cannot carry.
struct Warning {
  Origin origin;
  std::string message;

  std::string text() const { return origin.text() + ": warning: " + message; }
  friend bool operator==(const Warning&, const Warning&) = default;
};

/// An error whose what() is a finished line for the user.
class Error : public std::runtime_error {
 public:
  Error(const Origin& origin, const std::string& cause)
      : std::runtime_error(one_line(origin.text() + std::string(marker) + cause)) {}
  explicit Error(const std::string& cause) : Error(Origin{}, cause) {}

  /// The line without its origin, to be part of another message.
  std::string cause() const {
    const std::string line = what();
    return line.substr(line.find(marker) + marker.size());
  }

 private:
  static constexpr std::string_view marker = ": error: ";

  /// A name may hold a line break, or a terminal's escape codes.
  static std::string one_line(std::string text) {
    for (char& letter : text) letter = static_cast<unsigned char>(letter) < ' ' ? '?' : letter;
    return text;
  }
};

/// Bad input or usage.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The input is well formed, but provably has no legal placement.
class Infeasible : public Error {
 public:
  using Error::Error;
};

}  // namespace quoin
