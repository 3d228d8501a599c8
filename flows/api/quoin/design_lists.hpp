// A design as plain lists, to build one without files or to look inside one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace quoin {

struct DesignLists {
  /// Of width over height.
  struct AspectRange {
    double lowest = 1;
    double highest = 1;
  };
  struct Block {
    /// With none, a block is called by its number from 0.
    std::string name;
    double width = 0;
    double height = 0;
    /// Makes the block soft: it keeps its area, in any shape of this range.
    std::optional<AspectRange> soft = {};
  };
  struct Position {
    double x = 0;
    double y = 0;
  };
  struct Terminal {
    std::string name;
    /// With none, it adds no wirelength.
    std::optional<Position> position = {};
  };
  struct Pin {
    /// The name of a block or terminal; in a design that was read, also of a standard cell.
    std::string owner;
    /// From the owner's centre.
    Position offset = {};
  };
  struct Net {
    std::string name;
    std::vector<Pin> pins;
    double weight = 1;
  };

  std::string name = "design";
  std::vector<Block> blocks = {};
  std::vector<Terminal> terminals = {};
  std::vector<Net> nets = {};
};

}  // namespace quoin

#pragma GCC visibility pop
