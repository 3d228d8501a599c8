// What a real chip has beyond the netlist in its Design.
#pragma once

#include "floorplan/floor.hpp"
#include "floorplan/module_tree.hpp"

namespace quoin {

struct Chip {
  Library library;
  Floor floor;
  ModuleTree hierarchy;
};

}  // namespace quoin
