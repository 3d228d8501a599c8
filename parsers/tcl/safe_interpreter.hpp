// A Tcl interpreter for the user's scripts: it can run no program, open no file or socket, and
// is stopped between two commands if it takes too much time or memory.
#pragma once

#include <chrono>
#include <functional>
#include <list>
#include <optional>
#include <span>
#include <vector>

#include "parsers/io/source.hpp"

struct Tcl_Interp;
struct Tcl_Obj;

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

  /// Of a global array.
  void set_element(const char* array, const std::string& key, std::string_view value);

  /// Throws InputError at the first command that fails.
  void run(const Source& source);
  /// For a command: runs another script in the caller's frame, within the limits of the first.
  void run_nested(const Source& source);
  /// Of the command that is running at the top level of its file.
  Origin current_origin() const {
    return running_.back().source->origin_of(running_.back().command);
  }

  /// Whether a regular expression matches anywhere in the text. Throws ScriptError if it is none.
  bool matches(const std::string& text, const std::string& expression);
  /// Throws ScriptError if it is no list.
  static std::vector<std::string> elements_of(std::string_view list);

 private:
  struct Definition {
    Command command;
    bool returns_text;
  };

  struct Running {
    const Source* source;
    std::string_view command;
  };

  /// Asked before each command. Once it says no it always does, so `catch` cannot go on.
  bool may_run(std::span<Tcl_Obj* const> words);
  void evaluate(const Source& source);
  void evaluate_commands(const Source& source);
  void name_script();

  Tcl_Interp* interpreter_;
  std::list<Definition> definitions_;
  /// The innermost script last.
  std::vector<Running> running_;
  /// What the script may take. Tcl limits time, but not memory.
  long seconds_ = 0;
  std::size_t bytes_ = 0;
  std::size_t resident_before_ = 0;
  std::chrono::steady_clock::time_point next_memory_check_;
  std::string stop_cause_;
  /// The last error of a nested script, which already names its own file and line.
  std::optional<InputError> nested_failure_;
};

}  // namespace quoin
