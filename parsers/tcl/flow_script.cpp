#include "parsers/tcl/flow_script.hpp"

#include <utility>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/tcl/script_reading.hpp"

namespace quoin {

FlowScript::FlowScript(Files& files, std::string kind) : kind_(std::move(kind)) {
  allow_reading(tcl, files);
  tcl.define_in_tcl("proc puts args {}");
  tcl.define(
      "unknown", [this](std::span<const std::string_view> words) { return unknown(words); },
      /*returns_text=*/true);
}

void FlowScript::run(const Source& source, Reading& reading) {
  tcl.run(source);
  for (const auto& [what, notice] : std::exchange(notices_, {}))
    reading.warn(notice.first,
                 what + (notice.count > 1 ? fmt::format(" ({} times)", notice.count) : ""));
}

void FlowScript::notice(const std::string& what) {
  constexpr std::size_t most_kinds = 100;
  const bool is_listed = notices_.size() < most_kinds || notices_.contains(what);
  Notice& entry = notices_[is_listed ? what : "more has no effect"];
  if (entry.count++ == 0) entry.first = tcl.current_origin();
  if (!first_notice_) first_notice_ = entry.first;
}

std::vector<std::string> FlowScript::unknown(std::span<const std::string_view> words) {
  const std::string_view name = words.size() > 1 ? words[1] : "";
  // In a bare d[3], Tcl takes the index for a command.
  if (words.size() == 2 && name.find_first_not_of("0123456789*?:") == std::string_view::npos)
    return {fmt::format("[{}]", name)};
  if (is_one_of(name, "exec", "open", "socket", "cd", "glob", "load", "exit", "after", "vwait",
                "interp", "chan"))
    throw ScriptError{fmt::format("{} may not use {}", kind_, quote(name))};
  notice(quote(name) + " is not modelled, and has no effect");
  return {};
}

void FlowScript::query(const char* name, std::string_view flags, std::string_view valued,
                       const Query& find) {
  tcl.define(name, [=, this](std::span<const std::string_view> words) {
    try {
      return find(CommandArguments(words, flags, valued));
    } catch (const NotModelled& beyond) {
      notice(quote(beyond.what) + " is not modelled, and has no effect");
      return std::vector<std::string>();
    }
  });
}

void FlowScript::command(const char* name, std::string_view flags, std::string_view valued,
                         const Command& apply) {
  query(name, flags, valued, [=](const CommandArguments& arguments) {
    apply(arguments);
    return std::vector<std::string>();
  });
}

}  // namespace quoin
