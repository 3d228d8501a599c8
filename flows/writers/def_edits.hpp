// Changes to the text of a DEF.
#pragma once

#include <fmt/format.h>

#include "flows/model/result.hpp"

namespace quoin {

struct DefEdit {
  /// A view into the file. An empty one is a place to insert at.
  std::string_view old_text;
  std::string new_text;
};

inline std::string def_point(Point point) {
  return fmt::format("( {} {} )", point.x, point.y);
}

/// Blockages and cut rows for the keep-outs, and regions and groups for the fences.
void add_floor_objects(const Result& result, std::vector<DefEdit>& edits);

}  // namespace quoin
