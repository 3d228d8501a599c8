#include "floorplan/partition.hpp"

#include <fmt/format.h>

#include "floorplan/error.hpp"
#include "floorplan/names.hpp"

namespace quoin {

Membership::Membership(const Design& design, std::span<const Partition> partitions)
    : macros_(design.blocks.size(), none), cells_(design.cells.size(), none) {
  for (int index = 0; const Partition& partition : partitions) {
    for (const int macro : partition.macros) macros_[macro] = index;
    for (const CellId cell : partition.cells) cells_[cell] = index;
    ++index;
  }
}

std::vector<Partition> find_partitions(const Design& design,
                                       std::span<const std::string> patterns) {
  const ModuleTree& tree = design.chip->hierarchy;
  std::vector<Partition> partitions;
  IdVector<ModuleId, int> partition_of(tree.modules().size(), Membership::none);
  std::vector<bool> has_matched(patterns.size());
  for (const ModuleId module : tree.modules().ids()) {
    if (module == ModuleTree::top) continue;
    int& own = partition_of[module] = partition_of[tree.modules()[module].parent];
    const std::string path = tree.path_of(module);
    for (std::size_t index = 0; index < patterns.size(); ++index) {
      if (!matches_any_spelling(path, patterns[index])) continue;
      has_matched[index] = true;
      if (own != Membership::none) continue;
      own = static_cast<int>(partitions.size());
      partitions.push_back({path});
    }
  }
  for (std::size_t index = 0; index < patterns.size(); ++index) {
    if (has_matched[index]) continue;
    Suggestion suggestion(patterns[index]);
    for (const ModuleId module : tree.modules().ids())
      suggestion.consider(unescaped(tree.path_of(module)));
    throw InputError(fmt::format("--partition '{}' matches no module instance{}", patterns[index],
                                 suggestion.text()));
  }
  for (int macro = 0; macro < design.block_count(); ++macro) {
    const int index = partition_of[design.blocks[macro].module];
    if (index != Membership::none && !design.blocks[macro].fixed)
      partitions[index].macros.push_back(macro);
  }
  for (const CellId cell : design.cells.ids()) {
    const int index = partition_of[design.cells[cell].module];
    if (index != Membership::none && !design.cells[cell].fixed)
      partitions[index].cells.push_back(cell);
  }
  return partitions;
}

}  // namespace quoin
