#include "floorplan/geometry/orientation.hpp"

#include "floorplan/support/names.hpp"

namespace quoin {

std::string_view name_of(Orient orient) {
  static constexpr std::array names{"N", "FN", "FS", "S", "FW", "W", "E", "FE"};
  return names.at(static_cast<int>(orient));
}

std::string_view openroad_name_of(Orient orient) {
  static constexpr std::array names{"R0", "MY", "MX", "R180", "MXR90", "R90", "R270", "MYR90"};
  return names.at(static_cast<int>(orient));
}

std::optional<Orient> orient_named(std::string_view name) {
  for (const Orient orient : all_orients) {
    if (same_word(name, name_of(orient)) || same_word(name, openroad_name_of(orient)))
      return orient;
  }
  return std::nullopt;
}

}  // namespace quoin
