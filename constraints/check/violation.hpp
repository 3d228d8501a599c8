// What the checker reports.
#pragma once

#include <string>
#include <vector>

#include "floorplan/geometry/geometry.hpp"
#include "floorplan/support/error.hpp"

namespace quoin {

struct Violation {
  /// "overlap", "outline", or the name of a rule's XML element.
  std::string kind;
  std::vector<int> blocks;
  std::string message;
  /// The place to mark in a picture.
  Rect where;
  /// How far off it is, as a length. 0 where a length makes no sense.
  Coord amount = 0;
  /// The rule that is broken, if it came from a file.
  Origin origin;
  /// The rule is soft.
  bool is_soft = false;
};

}  // namespace quoin
