// Turns a packer of one box into a placer: for an outline, a bin, many bins, a strip or least area.
#pragma once

#include "placers/common/problem.hpp"
#include "placers/packing/pieces/filling.hpp"

namespace quoin {

struct BoxPackers {
  std::string name;
  BoxPacker quick;
  /// Tried on the boxes that `quick` nearly fills. May be empty.
  BoxPacker thorough;
};

Outcome pack_in_boxes(const Problem& problem, Budget budget, const BoxPackers& packers);

}  // namespace quoin
