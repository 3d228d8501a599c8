// Verilog's words, after comments, attributes and compiler directives.
#pragma once

#include <list>
#include <map>
#include <vector>

#include "parsers/io/files.hpp"

namespace quoin::verilog {

/// All files of a netlist. Words are views into them.
class Sources {
 public:
  explicit Sources(Files& files) : files_(files) {}

  /// Each file is read once, however often it is included.
  const Source& open(const std::filesystem::path& path);
  /// How far the text of the files so far may be multiplied by includes, macros or wide buses,
  /// beyond what any netlist may have. A small file can thus cost only a little.
  std::size_t allowance(std::size_t for_any) const;
  Origin origin_of(std::string_view word) const;
  [[noreturn]] void fail(std::string_view word, const std::string& cause) const {
    throw InputError(origin_of(word), cause);
  }

 private:
  struct Opened {
    Opened(Files& files, const std::filesystem::path& path) : source(files.open(path)) {}
    Source source;
  };
  Files& files_;
  std::list<Opened> all_;
  std::map<std::filesystem::path, const Source*> by_path_;
  std::size_t bytes_ = 0;
};

struct Token {
  enum class Kind : std::uint8_t { end, name, escaped_name, number, mark };
  Kind kind = Kind::end;
  /// An escaped name is without its backslash.
  std::string_view text;

  bool is_name() const { return kind == Kind::name || kind == Kind::escaped_name; }
  bool is(std::string_view word) const { return kind != Kind::escaped_name && text == word; }
};

class Tokens {
 public:
  explicit Tokens(Sources& sources) : sources_(sources) {}

  /// Macros stay defined from one file to the next.
  void start(const std::filesystem::path& path);

  const Token& peek() const { return next_; }
  Token take();
  bool accept(std::string_view word);
  void expect(std::string_view word);
  std::string_view name(std::string_view what);
  [[noreturn]] void fail(const std::string& cause) const { sources_.fail(next_.text, cause); }
  /// "`what` is expected, not ..."
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  void skip_space();
  void skip_past(std::size_t from, std::string_view end, std::string_view what);
  Token scan();
  std::string_view cut(std::size_t length);
  std::string_view rest_of_line();
  std::string_view directive_name();
  void read_directive();
  bool read_condition(std::string_view directive);
  void enter(std::string_view text, std::string_view at);

  Sources& sources_;
  std::string_view rest_;
  /// What is left of the texts that an include or a macro interrupts.
  std::vector<std::string_view> interrupted_;
  std::map<std::string_view, std::string_view> macros_;
  struct Condition {
    std::string_view start;
    bool is_active;
    bool has_been_active;
  };
  std::vector<Condition> conditions_;
  std::size_t repeated_bytes_ = 0;
  Token next_;
};

}  // namespace quoin::verilog
