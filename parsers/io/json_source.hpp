// Parses a source as JSON, with errors in our form.
#pragma once

#include <nlohmann/json.hpp>

#include "parsers/io/source.hpp"

namespace quoin {

/// The parser's own hook for this takes quadratic time on long lists.
inline void require_shallow_json(const Source& source) {
  const std::string_view text = source.text();
  bool in_string = false;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    at += in_string && letter == '\\' ? 1 : 0;
    in_string = in_string != (letter == '"');
    if (in_string) continue;
    depth = std::max(0, depth + static_cast<int>(letter == '[' || letter == '{') -
                            static_cast<int>(letter == ']' || letter == '}'));
    if (depth > 64) source.fail(text.substr(at), "the JSON is nested more than 64 deep");
  }
}

inline nlohmann::json parse_json(const Source& source) {
  require_shallow_json(source);
  try {
    return nlohmann::json::parse(source.text());
  } catch (const nlohmann::json::parse_error& error) {
    const std::string_view message = error.what();
    const std::size_t at = std::min(error.byte, source.text().size() + 1) - 1;
    source.fail(source.text().substr(at),
                "not valid JSON: " + quote(message.substr(message.find(": ") + 2)));
  } catch (const nlohmann::json::out_of_range&) {
    throw InputError({source.name()}, "a number in the JSON is too large");
  }
}

}  // namespace quoin
