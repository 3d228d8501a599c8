#include "parsers/tcl/script_reading.hpp"

#include <fmt/format.h>
#include <unistd.h>

namespace quoin {
namespace {

using ScriptWords = std::span<const std::string_view>;

/// As Tcl does, from the working folder, and failing that from the script's own.
std::filesystem::path sourced_path(std::string_view name, const Origin& caller, Files& files) {
  for (const std::filesystem::path& path :
       {std::filesystem::path(name), std::filesystem::path(caller.file).parent_path() / name}) {
    // Reading a pipe or a device could wait for ever, and would take its text from another reader.
    std::error_code ignored;
    if (path != "-" && files.exists(path) &&
        (files.holds(path) || std::filesystem::is_regular_file(path, ignored)))
      return path;
  }
  throw ScriptError{fmt::format("source: there is no regular file '{}'", name)};
}

std::string file_command(ScriptWords words, Files& files) {
  if (words.size() < 3) throw ScriptError{"file needs a subcommand and a name"};
  const std::string_view what = words[1];
  std::filesystem::path path(words[2]);
  if (what == "join") {
    for (const std::string_view part : words.subspan(3)) path /= part;
    return path;
  }
  if (what == "dirname") return path.has_parent_path() ? path.parent_path() : ".";
  if (what == "tail") return path.filename();
  if (what == "extension") return path.extension();
  if (what == "rootname") return path.replace_extension();
  if (what == "normalize") return std::filesystem::absolute(path).lexically_normal();
  if (what == "exists") return files.exists(path) ? "1" : "0";
  throw ScriptError{fmt::format("a script may not use {}", quote(fmt::format("file {}", what)))};
}

}  // namespace

void allow_reading(SafeInterpreter& tcl, Files& files) {
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (const std::size_t equals = text.find('='); equals != std::string_view::npos)
      tcl.set_element("env", std::string(text.substr(0, equals)), text.substr(equals + 1));
  }
  tcl.define("source", [&](ScriptWords words) {
    if (words.size() < 2) throw ScriptError{"source needs a file"};
    // Options, such as -echo or -encoding, come first and change nothing here.
    tcl.run_nested(files.open(sourced_path(words.back(), tcl.current_origin(), files)));
    return std::vector<std::string>();
  });
  tcl.define(
      "file", [&](ScriptWords words) { return std::vector{file_command(words, files)}; },
      /*returns_text=*/true);
}

}  // namespace quoin
