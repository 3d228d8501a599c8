// Cuts a netlist at the edges of its partitions. Each gets its netlist, its pins and its original,
// and what is returned is the level above.
#pragma once

#include "floorplan/netlist/partition.hpp"
#include "parsers/verilog/flatten.hpp"

namespace quoin::verilog {

/// Whether nothing but their contents could keep two partitions from being copies of each other.
using MayShare = std::function<bool(int, int)>;

/// Keeps the modules and their ports. Each partition must be all of a module instance of `design`,
/// which was read from these files.
LevelNetlist cut_at_modules(Files& files, std::span<const std::filesystem::path> paths,
                            std::string_view top, const lef::Library& library, const Design& design,
                            std::span<Partition> partitions, const MayShare& may_share);

/// For any design and any members. Each level is one flat module, and ports are named for nets.
LevelNetlist cut_flat(const Design& design, std::span<Partition> partitions,
                      const MayShare& may_share);

/// Gives out names that suit both a module and a file, and that differ from the design's own.
class MasterNames {
 public:
  explicit MasterNames(const Design& design);

  std::string like(std::string_view wanted);

 private:
  /// In lower case, as some file systems know no other.
  std::set<std::string> taken_;
};

}  // namespace quoin::verilog
