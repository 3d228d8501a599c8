#include "flows/api/rule_text.hpp"

#include <sstream>

#include <pugixml.hpp>

#include "flows/api/bridge.hpp"

namespace quoin {
namespace {

/// pugixml escapes values, but not names.
std::string xml_name(std::string_view word) {
  std::string name = dashed(word);
  if (name.empty() || name[0] == '-' ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz-") != std::string::npos)
    throw InputError("no rule or attribute is called " + quote(word));
  return name;
}

}  // namespace

std::string rule_text(std::string_view rule, const Arguments& attributes) {
  pugi::xml_document document;
  pugi::xml_node element = document.append_child(xml_name(rule).c_str());
  for (const auto& [name, value] : attributes) {
    require_no_zero_byte(value);
    const bool is_child = rule == Symmetry::name && (name == "pair" || name == "self");
    pugi::xml_attribute attribute =
        is_child ? element.append_child(name.c_str()).append_attribute("blocks")
                 : element.append_attribute(xml_name(name).c_str());
    attribute.set_value(value.c_str());
  }
  std::ostringstream text;
  element.print(text, "", pugi::format_raw);
  return text.str();
}

std::string dashed(std::string_view name) {
  std::string text(name);
  std::ranges::replace(text, '_', '-');
  return text;
}

}  // namespace quoin
