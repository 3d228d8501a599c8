// A part of a chip that is planned as one block, and can be built alone.
#pragma once

#include "floorplan/netlist/placement.hpp"

namespace quoin {

/// One bit of a port.
struct PartitionPin {
  /// As a DEF spells it.
  std::string port;
  Direction direction = Direction::input;
  /// Of the whole chip. None if the port is open or tied.
  NetId net;
  PlacedTerminal place;
};

/// A net inside one partition, or outside all of them.
struct LevelNet {
  struct Port {
    int partition;
    int pin;
  };

  std::string name;
  /// Of the whole chip, on this level's own instances and terminals.
  std::vector<Pin> pins;
  std::vector<Port> ports;
  std::optional<bool> constant;
  /// The chip's net that it is a piece of, if any.
  NetId whole;
};

/// The inside of a partition, or the level above them all.
struct LevelNetlist {
  std::string module;
  /// Empty for a copy of another partition.
  std::string verilog;
  std::vector<LevelNet> nets;
};

struct Partition {
  /// The instance's path, as the DEF spells it.
  std::string name;
  /// The start of its members' names, without backslashes.
  std::string prefix;
  /// In the order of their names, so that those of copies correspond.
  std::vector<CellId> cells;
  std::vector<int> macros;
  /// Its members are those of no module, so its netlist is flat.
  bool is_flat = false;
  std::shared_ptr<const LevelNetlist> netlist;
  /// The first partition with the same contents, which may be itself. Copies share its shape, its
  /// pins and its macros' places, mirrored as `orient` says.
  int original = 0;
  Orient orient = Orient::N;
  /// Empty until it is placed.
  Rect box;
  std::vector<PartitionPin> pins;
  /// The highest straps of its own power grid.
  std::vector<PowerWire> supply_pins;
  /// Channels that this grid misses, which get no rows when it is built alone.
  std::vector<Rect> rowless;

  /// A member's name inside it, as a DEF spells it.
  std::string local_name(std::string_view member) const;
};

/// Which partition each macro and cell is in.
class Membership {
 public:
  static constexpr int none = -1;

  Membership(const Design& design, std::span<const Partition> partitions);

  int of_macro(int macro) const { return macros_[macro]; }
  int of_cell(CellId cell) const { return cells_[cell]; }
  int of(const Pin& pin) const {
    return pin.owner == Owner::block  ? macros_[pin.index]
           : pin.owner == Owner::cell ? cells_[pin.cell()]
                                      : none;
  }

 private:
  std::vector<int> macros_;
  IdVector<CellId, int> cells_;
};

/// The modules that names show, also where a flattened netlist has `.` or `\/` between their parts.
struct NamedModules {
  explicit NamedModules(const Design& design);

  ModuleTree tree;
  IdVector<CellId, ModuleId> of_cell;
  std::vector<ModuleId> of_macro;
};

/// The outermost module instances whose paths match, in the order of the netlist. Where none does,
/// a pattern such as `cpu_*` takes all names that start so. What the design fixes is in none of
/// them. Throws InputError for a pattern that gives none.
std::vector<Partition> find_partitions(const Design& design, std::span<const std::string> patterns);

/// From a partition's edge to its rows: room to reach its pins.
Margins partition_margins(const Chip& chip);

/// The highest layer inside partitions. The level above has those over it, and feeds power through
/// the next.
LayerId top_partition_layer(const Chip& chip);

}  // namespace quoin
