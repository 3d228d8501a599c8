#include "parsers/tcl/safe_interpreter.hpp"

#include <array>
#include <fstream>

#include <fmt/format.h>
#include <tcl.h>
#include <unistd.h>

#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

/// A script may take this much, and as much again for each so many bytes that it has.
constexpr long most_seconds = 5;
constexpr std::size_t most_memory = std::size_t{1} << 29;
constexpr std::size_t bytes_per_allowance = 1 << 20;
/// Too short for a script to take much memory in.
constexpr std::chrono::milliseconds memory_check_interval{2};
/// Tcl's parser recurses on brackets, and has no limit of its own.
constexpr int deepest_brackets = 1000;
constexpr const char* too_deep = "brackets are nested over 1000 deep";

Tcl_Obj* new_string(std::string_view text) {
  return Tcl_NewStringObj(text.data(), static_cast<int>(text.size()));
}

/// Tcl reads files with their line ends translated. This does the same, and keeps every offset.
std::string with_plain_line_ends(std::string_view text) {
  std::string script(text);
  for (std::size_t at = script.find('\r'); at != std::string::npos;
       at = script.find('\r', at + 1)) {
    const bool is_pair = at + 1 < script.size() && script[at + 1] == '\n';
    const bool is_continued = at > 0 && script[at - 1] == '\\';
    script[at] = is_pair && !is_continued ? ' ' : '\n';
    if (is_pair && is_continued) script[at + 1] = ' ';
  }
  return script;
}

std::size_t resident_bytes() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * sysconf(_SC_PAGESIZE);
}

/// Where the brackets get too deep, or the script's end.
std::string_view past_deepest_brackets(std::string_view script) {
  int depth = 0;
  for (std::size_t at = 0; at < script.size(); ++at) {
    if (script[at] == '\\') {
      ++at;
    } else if (script[at] == ']' || script[at] == ')') {
      depth = std::max(0, depth - 1);
    } else if ((script[at] == '[' || script[at] == '(') && ++depth > deepest_brackets) {
      return script.substr(at);
    }
  }
  return {};
}

}  // namespace

SafeInterpreter::SafeInterpreter() : interpreter_(Tcl_CreateInterp()) {
  Tcl_MakeSafe(interpreter_);
  // These are safe, but wait, or make pipes and interpreters that no limit covers.
  for (const char* name : {"after", "vwait", "update", "interp", "chan", "::tcl::chan::pipe",
                           "::tcl::chan::create", "puts"})
    Tcl_DeleteCommand(interpreter_, name);
  const auto before_command = [](ClientData self, Tcl_Interp*, int, const char*, Tcl_Command,
                                 int count, Tcl_Obj* const* words) {
    return static_cast<SafeInterpreter*>(self)->may_run(std::span(words, count)) ? TCL_OK
                                                                                 : TCL_ERROR;
  };
  Tcl_CreateObjTrace(interpreter_, 0, 0, before_command, this, nullptr);
}

SafeInterpreter::~SafeInterpreter() {
  Tcl_DeleteInterp(interpreter_);
}

void SafeInterpreter::define(const char* name, Command command, bool returns_text) {
  const auto call = [](ClientData data, Tcl_Interp* interpreter, int count,
                       Tcl_Obj* const* objects) {
    const auto& [function, is_text] = *static_cast<Definition*>(data);
    // No exception may pass through Tcl's own frames.
    try {
      std::vector<std::string_view> words(count);
      for (int word = 0; word < count; ++word) words[word] = Tcl_GetString(objects[word]);
      const std::vector<std::string> result = function(words);
      Tcl_Obj* const list =
          is_text ? new_string(result.empty() ? "" : result[0]) : Tcl_NewListObj(0, nullptr);
      for (std::size_t index = 0; !is_text && index < result.size(); ++index)
        Tcl_ListObjAppendElement(interpreter, list, new_string(result[index]));
      Tcl_SetObjResult(interpreter, list);
      return TCL_OK;
    } catch (const ScriptError& error) {
      Tcl_SetObjResult(interpreter, new_string(error.cause));
    } catch (const std::exception& error) {
      Tcl_SetObjResult(interpreter, new_string(error.what()));
    }
    return TCL_ERROR;
  };
  Tcl_CreateObjCommand(interpreter_, name, call,
                       &definitions_.emplace_back(Definition{std::move(command), returns_text}),
                       nullptr);
}

void SafeInterpreter::define_in_tcl(const char* script) {
  if (Tcl_EvalEx(interpreter_, script, -1, TCL_EVAL_GLOBAL) != TCL_OK)
    throw std::logic_error(Tcl_GetStringResult(interpreter_));
}

void SafeInterpreter::set_element(const char* array, const std::string& key,
                                  std::string_view value) {
  Tcl_SetVar2Ex(interpreter_, array, key.c_str(), new_string(value), TCL_GLOBAL_ONLY);
}

void SafeInterpreter::run(const Source& source) {
  constexpr std::size_t largest_script = 1 << 30;
  if (source.text().size() > largest_script)
    source.fail(source.text(), "a script may have at most 1 GB");
  const std::size_t allowances = 1 + source.text().size() / bytes_per_allowance;
  seconds_ = most_seconds * static_cast<long>(allowances);
  bytes_ = most_memory * allowances;
  resident_before_ = resident_bytes();
  Tcl_Time deadline;
  Tcl_GetTime(&deadline);
  deadline.sec += seconds_;
  Tcl_LimitSetTime(interpreter_, &deadline);
  Tcl_LimitTypeSet(interpreter_, TCL_LIMIT_TIME);
  evaluate(source);
}

bool SafeInterpreter::may_run(std::span<Tcl_Obj* const> words) {
  if (const auto now = std::chrono::steady_clock::now(); now >= next_memory_check_) {
    next_memory_check_ = now + memory_check_interval;
    if (bytes_ > 0 && resident_bytes() > resident_before_ + bytes_)
      stop_cause_ = fmt::format("the script took over {} MiB of memory", bytes_ >> 20);
  }
  if (!words.empty() && is_one_of(Tcl_GetString(words[0]), "eval", "expr", "subst", "uplevel")) {
    for (Tcl_Obj* const word : words) {
      if (!past_deepest_brackets(Tcl_GetString(word)).empty()) stop_cause_ = too_deep;
    }
  }
  return stop_cause_.empty();
}

void SafeInterpreter::run_nested(const Source& source) {
  constexpr std::size_t deepest = 32;
  if (running_.size() >= deepest)
    throw ScriptError{
        fmt::format("scripts are nested over {} deep; does one source itself?", deepest)};
  try {
    evaluate(source);
  } catch (const InputError& failure) {
    nested_failure_ = failure;
    throw;
  }
}

/// For `info script`.
void SafeInterpreter::name_script() {
  const std::string name = running_.empty() ? "" : running_.back().source->name();
  const std::array words{new_string("::tcl::info::script"), new_string(name)};
  Tcl_EvalObjEx(interpreter_, Tcl_NewListObj(words.size(), words.data()), TCL_EVAL_GLOBAL);
}

void SafeInterpreter::evaluate(const Source& source) {
  running_.push_back({&source});
  name_script();
  const auto leave = [&] {
    running_.pop_back();
    name_script();
  };
  try {
    evaluate_commands(source);
  } catch (...) {
    leave();
    throw;
  }
  leave();
}

void SafeInterpreter::evaluate_commands(const Source& source) {
  const std::string script = with_plain_line_ends(source.text());
  if (const std::string_view rest = past_deepest_brackets(source.text()); !rest.empty())
    source.fail(rest, too_deep);
  for (std::size_t at = 0; at < script.size();) {
    Tcl_Parse parse;
    const int status = Tcl_ParseCommand(interpreter_, &script[at],
                                        static_cast<int>(script.size() - at), 0, &parse);
    if (parse.commandStart != nullptr) at = parse.commandStart - script.data();
    const std::string_view command = running_.back().command =
        source.text().substr(at, status == TCL_OK ? parse.commandSize : 0);
    if (status != TCL_OK) source.fail(command, Tcl_GetStringResult(interpreter_));
    Tcl_FreeParse(&parse);
    Tcl_AllowExceptions(interpreter_);
    const int outcome = Tcl_EvalEx(interpreter_, &script[at], static_cast<int>(command.size()), 0);
    if (Tcl_LimitExceeded(interpreter_) != 0)
      stop_cause_ = fmt::format("the script was stopped after {} s; does this loop end?", seconds_);
    if (!may_run({})) source.fail(command, stop_cause_);
    if (outcome == TCL_RETURN) return;
    if (outcome == TCL_ERROR && nested_failure_ &&
        std::string_view(nested_failure_->what()) == Tcl_GetStringResult(interpreter_))
      throw InputError(*nested_failure_);
    constexpr std::size_t longest_message = 300;
    if (outcome != TCL_OK)
      source.fail(
          command,
          outcome == TCL_ERROR
              ? std::string(
                    std::string_view(Tcl_GetStringResult(interpreter_)).substr(0, longest_message))
              : "break or continue is outside a loop");
    at += std::max<std::size_t>(command.size(), 1);
  }
}

bool SafeInterpreter::matches(const std::string& text, const std::string& expression) {
  const int found = Tcl_RegExpMatch(interpreter_, text.c_str(), expression.c_str());
  if (found < 0) throw ScriptError{quote(expression) + " is not a regular expression"};
  return found > 0;
}

std::vector<std::string> SafeInterpreter::elements_of(std::string_view list) {
  int count = 0;
  const char** elements = nullptr;
  if (Tcl_SplitList(nullptr, std::string(list).c_str(), &count, &elements) != TCL_OK)
    throw ScriptError{quote(list) + " is not a list"};
  std::vector<std::string> all(elements, elements + count);
  Tcl_Free(reinterpret_cast<char*>(elements));
  return all;
}

}  // namespace quoin
