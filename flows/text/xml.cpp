#include "flows/text/xml.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "parsers/io/encoding.hpp"

namespace quoin {

std::string printable(std::string words) {
  words = as_utf8(words);
  for (const std::string_view forbidden : {"\uFFFE", "\uFFFF"}) {
    for (std::size_t at = 0; (at = words.find(forbidden, at)) != std::string::npos;)
      words.replace(at, forbidden.size(), forbidden.size(), ' ');
  }
  std::ranges::replace_if(
      words, [](unsigned char letter) { return letter < ' '; }, ' ');
  return words;
}

void set(pugi::xml_node node, const char* attribute, double value) {
  set(node, attribute, fmt::format("{:g}", std::round(value * 100) / 100));
}

void set(pugi::xml_node node, const char* attribute, const std::string& value) {
  node.append_attribute(attribute) = value.c_str();
}

}  // namespace quoin
