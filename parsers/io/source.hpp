// The text of one input: its encoding and its line numbers.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "floorplan/support/error.hpp"

namespace quoin {

/// A file's text. Readers cut it into views, and a view is enough to find its line again.
class Source {
 public:
  /// With no `encoding`, it is detected.
  Source(std::string name, std::string bytes);
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source() = default;

  const std::string& name() const { return name_; }
  std::string_view text() const { return text_; }
  /// An empty view on the last line that is not blank.
  std::string_view end() const;

  /// `part` must be a view into text().
  Origin origin_of(std::string_view part) const;
  [[noreturn]] void fail(std::string_view part, const std::string& cause) const;

  /// `word` as a finite number. `what` names it in the error.
  double number(std::string_view word, std::string_view what) const;
  /// The same for a whole number from 0 up.
  std::int64_t count(std::string_view word, std::string_view what) const;

 private:
  std::string name_;
  std::string text_;
  // Readers ask for lines in order, so counting carries on from the last answer.
  mutable std::size_t counted_to_ = 0;
  mutable std::int64_t counted_line_ = 1;
};

/// Takes `12`, `+12.0` and `1e3`.
std::optional<double> parse_number(std::string_view word);

/// A word from a file in quotes, cut short and made printable for a message.
std::string quote(std::string_view word);

/// The extension in lower case, with its dot, ignoring a final `.gz`.
std::string format_extension(const std::filesystem::path& path);
/// What a design is called after its file: the stem, as UTF-8.
std::string design_name_of(const std::filesystem::path& path);
/// The path without that extension and `.gz`.
std::filesystem::path without_extension(const std::filesystem::path& path);

}  // namespace quoin
