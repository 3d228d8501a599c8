#include "floorplan/netlist/partition.hpp"

#include <fmt/format.h>

#include "floorplan/support/error.hpp"
#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

std::string as_path(std::string_view name) {
  std::string path = unescaped(name);
  std::ranges::replace(path, '.', '/');
  return path;
}

class PartitionFinder {
 public:
  PartitionFinder(const Design& design, std::span<const std::string> patterns)
      : design_(design), patterns_(patterns), has_matched_(patterns.size()) {}

  std::vector<Partition> run() && {
    const ModuleTree& tree = design_.chip->hierarchy;
    const auto by_module = matches_in(tree, /*is_flat=*/false);
    take([&](const auto& member, auto /*id*/) { return by_module[member.module]; });
    if (std::ranges::count(has_matched_, false) > 0) take_flattened_modules();
    for (std::size_t index = 0; index < patterns_.size(); ++index) {
      if (!has_matched_[index]) take_by_prefix(patterns_[index]);
    }
    for (int index = 0; Partition & partition : partitions_) {
      partition.original = index++;
      std::ranges::sort(
          partition.macros, {}, [&](int macro) -> auto& { return design_.blocks[macro].name; });
      std::ranges::sort(
          partition.cells, {}, [&](CellId cell) -> auto& { return design_.cells[cell].name; });
    }
    return std::move(partitions_);
  }

 private:
  /// Adds a partition for each outermost module that a pattern names, unless another kind of module
  /// has met that pattern. Returns each module's partition.
  IdVector<ModuleId, int> matches_in(const ModuleTree& tree, bool is_flat) {
    const std::vector<bool> is_spent = has_matched_;
    IdVector<ModuleId, int> partition_of(tree.modules().size(), Membership::none);
    for (const ModuleId module : tree.modules().ids()) {
      if (module == ModuleTree::top) continue;
      int& own = partition_of[module] = partition_of[tree.modules()[module].parent];
      const std::string path = tree.path_of(module);
      for (std::size_t index = 0; index < patterns_.size(); ++index) {
        const std::string pattern = is_flat ? as_path(patterns_[index]) : patterns_[index];
        if (is_spent[index] || !matches_any_spelling(path, pattern)) continue;
        has_matched_[index] = true;
        if (own != Membership::none) continue;
        own = static_cast<int>(partitions_.size());
        partitions_.push_back({.name = path, .prefix = unescaped(path) + "/", .is_flat = is_flat});
      }
    }
    return partition_of;
  }

  /// Gives each instance that is still free to the partition that `choose` says.
  void take(const auto& choose) {
    const Membership taken(design_, partitions_);
    const auto offer = [&](const auto& member, auto id, auto list) {
      const int index = choose(member, id);
      if (index == Membership::none) return;
      if (!member.fixed) (partitions_[index].*list).push_back(id);
      partitions_[index].is_flat = partitions_[index].is_flat || member.fixed;
    };
    for (int macro = 0; macro < design_.block_count(); ++macro) {
      if (taken.of_macro(macro) == Membership::none)
        offer(design_.blocks[macro], macro, &Partition::macros);
    }
    for (const CellId cell : design_.cells.ids()) {
      if (taken.of_cell(cell) == Membership::none)
        offer(design_.cells[cell], cell, &Partition::cells);
    }
  }

  void take_flattened_modules() {
    const NamedModules named(design_);
    const std::size_t first = partitions_.size();
    const auto by_module = matches_in(named.tree, /*is_flat=*/true);
    take([&](const auto& /*member*/, auto id) {
      if constexpr (std::is_same_v<decltype(id), CellId>) {
        return by_module[named.of_cell[id]];
      } else {
        return by_module[named.of_macro[id]];
      }
    });
    for (Partition& partition : std::span(partitions_).subspan(first)) spell_as_members(partition);
  }

  void take_by_prefix(std::string_view pattern) {
    const std::string prefix = unescaped(pattern.substr(0, pattern.find_last_not_of('*') + 1));
    const bool is_prefix = !prefix.empty() && (pattern.ends_with('*') || prefix.ends_with('_') ||
                                               prefix.ends_with('.') || prefix.ends_with('/'));
    const int index = static_cast<int>(partitions_.size());
    partitions_.push_back({.prefix = prefix, .is_flat = true});
    take([&](const auto& member, auto /*id*/) {
      const std::string name = unescaped(member.name);
      return is_prefix && name.size() > prefix.size() && name.starts_with(prefix)
                 ? index
                 : Membership::none;
    });
    if (!partitions_.back().cells.empty() || !partitions_.back().macros.empty())
      return spell_as_members(partitions_.back());
    const ModuleTree tree = NamedModules(design_).tree;
    Suggestion suggestion(pattern);
    for (const ModuleId module : tree.modules().ids()) suggestion.consider(tree.path_of(module));
    throw InputError(
        fmt::format("--partition '{}' matches no module instance, and is no prefix such as cpu_*{}",
                    pattern, suggestion.text()));
  }

  void spell_as_members(Partition& partition) const {
    if (partition.cells.empty() && partition.macros.empty()) return;
    const std::string& member = partition.cells.empty() ? design_.blocks[partition.macros[0]].name
                                                        : design_.cells[partition.cells[0]].name;
    partition.prefix = unescaped(member).substr(0, partition.prefix.size());
    const std::size_t last = partition.prefix.find_last_not_of("./_");
    partition.name =
        escaped_for_def(partition.prefix.substr(0, last == std::string::npos ? last : last + 1));
  }

  const Design& design_;
  std::span<const std::string> patterns_;
  std::vector<bool> has_matched_;
  std::vector<Partition> partitions_;
};

}  // namespace

std::string Partition::local_name(std::string_view member) const {
  return is_flat ? escaped_for_def(unescaped(member).substr(prefix.size()))
                 : std::string(member.substr(name.size() + 1));
}

Membership::Membership(const Design& design, std::span<const Partition> partitions)
    : macros_(design.blocks.size(), none), cells_(design.cells.size(), none) {
  for (int index = 0; const Partition& partition : partitions) {
    for (const int macro : partition.macros) macros_[macro] = index;
    for (const CellId cell : partition.cells) cells_[cell] = index;
    ++index;
  }
}

NamedModules::NamedModules(const Design& design) {
  for (const Block& macro : design.blocks)
    of_macro.push_back(tree.add_path_of(as_path(macro.name), '/'));
  for (const Cell& cell : design.cells) of_cell.add(tree.add_path_of(as_path(cell.name), '/'));
}

std::vector<Partition> find_partitions(const Design& design,
                                       std::span<const std::string> patterns) {
  return PartitionFinder(design, patterns).run();
}

Margins partition_margins(const Chip& chip) {
  constexpr Coord margin_rows = 2;
  const Coord height = margin_rows * chip.floor.row_height;
  const Coord site = std::max<Coord>(1, chip.floor.first_site.width());
  const Coord width = (height + site - 1) / site * site;
  return {width, height, width, height};
}

LayerId top_partition_layer(const Chip& chip) {
  int top = std::max(chip.pin_layer(Axis::x), chip.pin_layer(Axis::y)).index();
  for (const StrapRule& strap : chip.power ? chip.power->core.straps : std::vector<StrapRule>())
    top = std::max(top, strap.layer.index() - 1);
  const auto [low, high] = chip.signal_layers();
  // Wires need a layer in each direction.
  return LayerId(
      std::min(std::max(std::min(top, high.index() - 1), low.index() + 1), high.index()));
}

}  // namespace quoin
