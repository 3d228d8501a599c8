// Partitions as designs of their own, and the level above them.
#pragma once

#include "flows/model/result.hpp"
#include "parsers/lefdef/def.hpp"

namespace quoin {

struct FolderFile {
  std::string name;
  std::function<std::string()> text;
};

/// A DEF and a LEF for each partition, named for its instance. They refer to `result`.
std::vector<FolderFile> partition_files(const Result& result);
/// All that the owner of each distinct partition needs, and the owner of the level above.
std::vector<FolderFile> block_files(const Result& result);

/// Those of the chip that lie inside the partition's margins, without gaps.
std::vector<def::Row> rows_of(const Result& result, const Partition& partition);

/// The chip's DEF with each partition as one macro.
std::string to_top_def(const Result& result);

/// A net's entry in a DEF. `name_of` gives an instance's name, and `ports` has the other pins.
std::string def_net(const Design& design, const LevelNet& net, std::span<const std::string> ports,
                    const std::function<std::string(const std::string&)>& name_of);

}  // namespace quoin
