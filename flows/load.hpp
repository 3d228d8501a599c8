// Reads a request's files and applies its problem options.
#pragma once

#include "flows/request.hpp"
#include "parsers/reading.hpp"

namespace quoin {

struct Loaded {
  Circuit circuit;
  std::optional<Placement> placement;
  std::vector<std::string> warnings;
};

bool is_rectangle_list(const Request& request);

/// `list` is the text of the design if that is a list of rectangles, and otherwise null.
Loaded load(const Request& request, const Source* list);

}  // namespace quoin
