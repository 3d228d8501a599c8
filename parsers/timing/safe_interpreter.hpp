// A Tcl interpreter for scripts from anywhere: it can run no program, open no file or socket, and
// is stopped if it takes too much time or memory.
#pragma once

#include <functional>
#include <list>
#include <span>
#include <vector>

#include "parsers/source.hpp"

struct Tcl_Interp;

namespace quoin {

/// What a command throws. It becomes a Tcl error.
struct ScriptError {
  std::string cause;
};

class SafeInterpreter {
 public:
  /// Takes all words, the command's name first, and returns a list.
  using Command = std::function<std::vector<std::string>(std::span<const std::string_view>)>;

  SafeInterpreter();
  SafeInterpreter(const SafeInterpreter&) = delete;
  SafeInterpreter& operator=(const SafeInterpreter&) = delete;
  ~SafeInterpreter();

  /// With `returns_text`, the one string that it returns is its result as it is.
  void define(const char* name, Command command, bool returns_text = false);
  /// For procedures that are best written in Tcl.
  void define_in_tcl(const char* script);

  /// Throws InputError at the first command that fails.
  void run(const Source& source);
  /// The text of the outermost command that is running.
  std::string_view current_command() const { return current_; }

  /// Throws ScriptError if it is no list.
  static std::vector<std::string> elements_of(std::string_view list);

 private:
  struct Definition {
    Command command;
    bool returns_text;
  };

  /// Keeps `at` on the command that is running.
  void evaluate(const Source& source, long seconds, std::size_t& at);

  Tcl_Interp* interpreter_;
  std::list<Definition> definitions_;
  std::string_view current_;
};

}  // namespace quoin
