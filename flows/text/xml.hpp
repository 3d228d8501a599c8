// Putting any name or number into XML.
#pragma once

#include <string>

#include <pugixml.hpp>

namespace quoin {

/// XML has no way to write control characters, so they become spaces.
std::string printable(std::string words);

void set(pugi::xml_node node, const char* attribute, double value);
void set(pugi::xml_node node, const char* attribute, const std::string& value);

}  // namespace quoin
