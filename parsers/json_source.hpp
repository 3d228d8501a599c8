// Parses a source as JSON, with errors in our form.
#pragma once

#include <nlohmann/json.hpp>

#include "parsers/source.hpp"

namespace quoin {

inline nlohmann::json parse_json(const Source& source) {
  constexpr int deepest = 64;
  const auto limit_depth = [&](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
    if (depth > deepest) throw InputError({source.name()}, "the JSON is nested more than 64 deep");
    return true;
  };
  try {
    return nlohmann::json::parse(source.text(), limit_depth, true, /*ignore_comments=*/true);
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
