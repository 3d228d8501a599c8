// The words of a LEF or DEF file.
#pragma once

#include "floorplan/support/names.hpp"
#include "parsers/io/source.hpp"

namespace quoin {

/// Words are parted by white space. A quoted string is one word, `#` begins a comment, and a `;`
/// is a word of its own even when it touches the one before.
class Tokens {
 public:
  explicit Tokens(const Source& source) : source_(source), rest_(source.text()) { advance(); }

  bool at_end() const { return current_.empty(); }
  std::string_view peek() const { return current_; }
  /// The word that next() returned last.
  std::string_view last() const { return last_; }
  std::string_view before_last() const { return before_last_; }
  /// Fails at the end of the file.
  std::string_view next();
  bool accept(std::string_view keyword) { return same_word(current_, keyword) && !next().empty(); }
  void expect(std::string_view keyword);
  double number(std::string_view what) { return source_.number(next(), what); }

  /// Skips up to and including the next `keyword`.
  void skip_past(std::string_view keyword = ";");
  /// Takes the next word, and skips the free text after it up to a `;`. Quotes and `#` are text
  /// there.
  void skip_free_text();
  /// Skips up to and including "END name".
  void skip_block(std::string_view name);

  [[noreturn]] void fail(const std::string& cause) const { source_.fail(last_, cause); }

 private:
  void advance();

  const Source& source_;
  std::string_view rest_;
  std::string_view current_;
  std::string_view last_;
  std::string_view before_last_;
};

}  // namespace quoin
