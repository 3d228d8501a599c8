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

Loaded load(const Request& request);

}  // namespace quoin
