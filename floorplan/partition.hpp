// A module instance of a chip that is planned as one soft block.
#pragma once

#include "floorplan/placement.hpp"

namespace quoin {

/// Where a net crosses a partition's edge.
struct PartitionPin {
  NetId net;
  Direction direction = Direction::input;
  PlacedTerminal place;
};

struct Partition {
  /// The instance's path, as the DEF spells it.
  std::string name;
  std::vector<CellId> cells;
  std::vector<int> macros;
  /// Empty until it is placed.
  Rect box;
  std::vector<PartitionPin> pins;
};

/// Which partition each macro and cell is in.
class Membership {
 public:
  static constexpr int none = -1;

  Membership(const Design& design, std::span<const Partition> partitions);

  int of_macro(int macro) const { return macros_[macro]; }
  int of(const Pin& pin) const {
    return pin.owner == Owner::block  ? macros_[pin.index]
           : pin.owner == Owner::cell ? cells_[pin.cell()]
                                      : none;
  }

 private:
  std::vector<int> macros_;
  IdVector<CellId, int> cells_;
};

/// The outermost module instances whose paths match, in the order of the netlist. What the design
/// fixes is in none of them. Throws InputError for a pattern that gives none.
std::vector<Partition> find_partitions(const Design& design, std::span<const std::string> patterns);

}  // namespace quoin
