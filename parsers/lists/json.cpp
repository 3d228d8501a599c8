// Rectangles in the JSON of the OR-Datasets collection: "Objects" are bins, "Items" rectangles.
#include <cmath>

#include <fmt/format.h>

#include "parsers/io/json_source.hpp"
#include "parsers/lists/rectangles.hpp"

namespace quoin {

void read_rectangle_json(const Source& source, RectangleList& list, Reading& reading) {
  using nlohmann::json;
  const json root = parse_json(source);
  const Origin origin{source.name()};
  if (!root.contains("Items")) throw InputError(origin, "the JSON has no \"Items\"");
  for (const std::string group : {"Objects", "Items"}) {
    const bool is_item = group == "Items";
    for (int index = 0; const json& entry : root.value(group, json::array())) {
      ++index;
      const auto number = [&](const char* key) {
        if (!entry.contains(key) || !entry[key].is_number() || entry[key] < 0) {
          throw InputError(
              origin, fmt::format("entry {} of \"{}\" needs a number from 0 up for \"{}\"", index,
                                  group, key));
        }
        return entry[key].get<double>();
      };
      const Size size{reading.scale(number("Length"), origin, "a Length"),
                      reading.scale(number("Height"), origin, "a Height")};
      const char* const count_key = is_item ? "Demand" : "Stock";
      const bool has_count = entry.contains(count_key) && !entry[count_key].is_null();
      if (has_count && number(count_key) != std::floor(number(count_key)))
        throw InputError(origin, fmt::format("entry {} of \"{}\" needs a whole number for \"{}\"",
                                             index, group, count_key));
      const std::int64_t count = has_count
                                     ? static_cast<std::int64_t>(std::min(number(count_key), 1e15))
                                 : is_item ? 1
                                           : unbounded;
      is_item ? list.add("", size, count, source.text()) : list.add_stock({size, count});
    }
  }
}

}  // namespace quoin
