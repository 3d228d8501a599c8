#include "flows/tcl/values.hpp"

#include <climits>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "flows/api/rule_text.hpp"
#include "parsers/io/source.hpp"

namespace quoin::tcl {
namespace {

#if TCL_MAJOR_VERSION < 9
using Length = int;
#else
using Length = Tcl_Size;
#endif

template <auto Recode>
std::string recoded(std::string_view text) {
  // Tcl 8 aborts the process when a string outgrows an int.
  if (text.size() > INT_MAX / 4) throw InputError("the text is too long for Tcl");
  Tcl_Encoding utf8 = Tcl_GetEncoding(nullptr, "utf-8");
  Tcl_DString buffer;
  Recode(utf8, text.data(), static_cast<Length>(text.size()), &buffer);
  std::string result(Tcl_DStringValue(&buffer), Tcl_DStringLength(&buffer));
  Tcl_DStringFree(&buffer);
  Tcl_FreeEncoding(utf8);
  return result;
}

// Calls through the stubs table are macros, and have no address.
void from_internal(Tcl_Encoding encoding, const char* text, Length size, Tcl_DString* buffer) {
  Tcl_UtfToExternalDString(encoding, text, size, buffer);
}
void to_internal(Tcl_Encoding encoding, const char* text, Length size, Tcl_DString* buffer) {
  Tcl_ExternalToUtfDString(encoding, text, size, buffer);
}

bool is_option_name(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && !parse_number(word);
}

}  // namespace

std::string text_of(Tcl_Obj* object) {
  return recoded<from_internal>(Tcl_GetString(object));
}

Tcl_Obj* to_tcl_text(std::string_view text) {
  return Tcl_NewStringObj(recoded<to_internal>(text.empty() ? "" : text).c_str(), -1);
}

Tcl_Obj* to_tcl(const nlohmann::ordered_json& value) {
  if (value.is_object()) {
    Tcl_Obj* dict = Tcl_NewDictObj();
    for (const auto& [key, item] : value.items())
      Tcl_DictObjPut(nullptr, dict, to_tcl_text(key), to_tcl(item));
    return dict;
  }
  if (value.is_array()) {
    Tcl_Obj* list = Tcl_NewListObj(0, nullptr);
    for (const auto& item : value) Tcl_ListObjAppendElement(nullptr, list, to_tcl(item));
    return list;
  }
  if (value.is_boolean()) return Tcl_NewBooleanObj(value.get<bool>());
  return to_tcl_text(value.is_string() ? value.get<std::string>() : value.dump());
}

std::vector<std::string> elements_of(Tcl_Obj* list) {
  Length count = 0;
  Tcl_Obj** items = nullptr;
  if (Tcl_ListObjGetElements(nullptr, list, &count, &items) != TCL_OK)
    throw InputError(quote(text_of(list)) + " is not a Tcl list");
  std::vector<std::string> elements;
  for (Tcl_Obj* item : std::span(items, count)) elements.push_back(text_of(item));
  return elements;
}

Words::Words(std::span<Tcl_Obj* const> words, const Grammar& grammar) {
  for (std::size_t at = 0; at < words.size();) {
    const std::string word = text_of(words[at++]);
    if (word == "--") {
      operands.insert(operands.end(), words.begin() + at, words.end());
      return;
    }
    if (!is_option_name(word)) {
      operands.push_back(words[at - 1]);
      continue;
    }
    const std::string name = word == "-o" ? "output" : dashed(word.substr(word[1] == '-' ? 2 : 1));
    const Takes takes = grammar(name);
    const bool has_next = at < words.size();
    if (takes == Takes::one && !has_next) throw InputError(fmt::format("{} needs a value", word));
    const bool has_value = takes == Takes::one || (takes == Takes::one_or_none && has_next &&
                                                   !is_option_name(text_of(words[at])));
    options.emplace_back(name, has_value ? words[at++] : nullptr);
  }
}

Tcl_Obj* Words::take(std::string_view name) {
  Tcl_Obj* value = nullptr;
  std::erase_if(options, [&](const auto& option) {
    if (option.first == name) value = option.second;
    return option.first == name;
  });
  return value;
}

void Words::require_operands(std::size_t least, std::size_t most, std::string_view usage) const {
  if (operands.size() < least || operands.size() > most)
    throw InputError(fmt::format("wrong # args: should be \"{}\"", usage));
}

}  // namespace quoin::tcl
