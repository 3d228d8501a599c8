#include "flows/text/tool_names.hpp"

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {

std::string def_name(std::string_view name) {
  std::string text;
  for (const char letter : as_one_word(std::string(name))) {
    const bool is_special = std::string_view("\\#;\"*").find(letter) != std::string_view::npos;
    if (is_special || (name.size() == 1 && std::ispunct(static_cast<unsigned char>(letter)) != 0))
      text += '\\';
    text += letter;
  }
  return text == "PIN" ? "\\PIN" : text;
}

std::string name_in_tool(const Result& result, std::string_view name) {
  if (!result.def) return def_name(name);
  std::string text;
  for (std::size_t at = 0; at < name.size(); ++at) {
    if (name[at] == '\\' && at + 1 < name.size()) {
      // Only a DEF needs the backslashes that guard its own words.
      const bool is_guard = std::string_view("[]/\\").find(name[++at]) == std::string_view::npos;
      if (!is_guard || !result.def->is_from_netlist) text += '\\';
    }
    text += name[at];
  }
  return text;
}

std::string instance_name(const Result& result, int block) {
  return name_in_tool(result, result.design.blocks[block].name);
}

std::string tcl_word(std::string_view text) {
  if (text.find_first_of("{}\n\r") == std::string_view::npos && !text.ends_with('\\'))
    return fmt::format("{{{}}}", text);
  std::string word;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ') {
      word += fmt::format("\\{:03o}", code);
    } else {
      if (code < 0x80 && std::isalnum(code) == 0) word += '\\';
      word += letter;
    }
  }
  return word;
}

bool is_to_be_placed(const Result& result, int block) {
  return result.placement().blocks[block].placed &&
         !(result.def && result.design.blocks[block].fixed);
}

std::string pair_text(const Units& units, Point point) {
  return units.text(point.x) + " " + units.text(point.y);
}

}  // namespace quoin
