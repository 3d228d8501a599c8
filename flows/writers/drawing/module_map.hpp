// Which modules a drawing of a chip tells apart, and where their cells lie.
#pragma once

#include "floorplan/geometry/bin_grid.hpp"
#include "floorplan/netlist/partition.hpp"

namespace quoin {

/// About a dozen modules that share the chip between them. The first stands for all that is in
/// none.
class ModuleColours {
 public:
  struct Entry {
    std::string name;
    const char* colour;
    /// Of the area of all cells and macros.
    double share = 0;
  };

  explicit ModuleColours(const Design& design);

  std::span<const Entry> entries() const { return entries_; }
  int of_cell(CellId cell) const { return entry_of_[named_.of_cell[cell]]; }
  int of_macro(int macro) const { return entry_of_[named_.of_macro[macro]]; }

 private:
  NamedModules named_;
  std::vector<Entry> entries_;
  IdVector<ModuleId, int> entry_of_;
};

/// For each bin, the entry whose cells cover most of it, or -1 where there are hardly any.
struct ModuleMap {
  ModuleMap(const Design& design, const ModuleColours& colours, const Placement& placement,
            const Rect& die);

  BinGrid grid;
  std::vector<int> entries;
};

}  // namespace quoin
