#include "parsers/timing/safe_interpreter.hpp"

#include <fmt/format.h>
#include <tcl.h>

namespace quoin {
namespace {

/// A script may take this long, and as long again for each so many bytes that it has.
constexpr long most_seconds = 5;
constexpr std::size_t bytes_per_allowance = 1 << 20;

Tcl_Obj* new_string(std::string_view text) {
  return Tcl_NewStringObj(text.data(), static_cast<int>(text.size()));
}

}  // namespace

SafeInterpreter::SafeInterpreter() : interpreter_(Tcl_CreateInterp()) {
  Tcl_MakeSafe(interpreter_);
  // These are safe, but wait, or make pipes and interpreters that no limit covers.
  for (const char* name : {"after", "vwait", "update", "interp", "chan", "::tcl::chan::pipe",
                           "::tcl::chan::create", "puts"})
    Tcl_DeleteCommand(interpreter_, name);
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

void SafeInterpreter::run(const Source& source) {
  constexpr std::size_t largest_script = 1 << 30;
  if (source.text().size() > largest_script)
    source.fail(source.text(), "a script may have at most 1 GB");
  const long seconds =
      most_seconds * static_cast<long>(1 + source.text().size() / bytes_per_allowance);
  Tcl_Time deadline;
  Tcl_GetTime(&deadline);
  deadline.sec += seconds;
  Tcl_LimitSetTime(interpreter_, &deadline);
  Tcl_LimitTypeSet(interpreter_, TCL_LIMIT_TIME);

  // Tcl reads files with their line ends translated. This does the same, and keeps every offset.
  std::string script(source.text());
  for (std::size_t at = script.find('\r'); at != std::string::npos;
       at = script.find('\r', at + 1)) {
    const bool is_pair = at + 1 < script.size() && script[at + 1] == '\n';
    const bool is_continued = at > 0 && script[at - 1] == '\\';
    script[at] = is_pair && !is_continued ? ' ' : '\n';
    if (is_pair && is_continued) script[at + 1] = ' ';
  }
  for (std::size_t at = 0; at < script.size();) {
    Tcl_Parse parse;
    const int status = Tcl_ParseCommand(interpreter_, &script[at],
                                        static_cast<int>(script.size() - at), 0, &parse);
    if (parse.commandStart != nullptr) at = parse.commandStart - script.data();
    current_ = source.text().substr(at, status == TCL_OK ? parse.commandSize : 0);
    if (status != TCL_OK) source.fail(current_, Tcl_GetStringResult(interpreter_));
    Tcl_FreeParse(&parse);
    Tcl_AllowExceptions(interpreter_);
    const int outcome =
        Tcl_EvalEx(interpreter_, &script[at], static_cast<int>(current_.size()), TCL_EVAL_GLOBAL);
    if (Tcl_LimitExceeded(interpreter_) != 0)
      source.fail(current_,
                  fmt::format("the script was stopped after {} s; does this loop end?", seconds));
    if (outcome == TCL_RETURN) return;
    constexpr std::size_t longest_message = 300;
    if (outcome != TCL_OK)
      source.fail(
          current_,
          outcome == TCL_ERROR
              ? std::string(
                    std::string_view(Tcl_GetStringResult(interpreter_)).substr(0, longest_message))
              : "break or continue is outside a loop");
    at += std::max<std::size_t>(current_.size(), 1);
  }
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
