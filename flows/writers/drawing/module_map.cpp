#include "flows/writers/drawing/module_map.hpp"

#include "floorplan/chip/ring_layout.hpp"

namespace quoin {
namespace {

constexpr std::array module_palette{"#a9b4bf", "#5b9bd5", "#f0a04b", "#6cbf84", "#d9777b",
                                    "#a184cf", "#4fbdbd", "#d8c24a", "#e08fc3", "#a8805f",
                                    "#8fb339", "#6f7fd6", "#c9643b"};
/// A module with more of the area is shown by its parts, and one with less as part of its parent.
constexpr double largest_module_share = 0.3;
constexpr double least_module_share = 0.005;
constexpr double cells_per_map_bin = 5;
constexpr double most_map_bins = 200 * 200;
constexpr double least_shown_cover = 0.08;

/// Of each module with those inside it.
IdVector<ModuleId, double> shares_of_area(const Design& design, const NamedModules& named) {
  const auto& modules = named.tree.modules();
  IdVector<ModuleId, double> shares(modules.size());
  // Macros count for little here, or the logic would all be one colour.
  constexpr double macro_weight = 0.1;
  for (const CellId cell : design.cells.ids())
    shares[named.of_cell[cell]] += static_cast<double>(design.cells[cell].size.area());
  for (int macro = 0; macro < design.block_count(); ++macro)
    shares[named.of_macro[macro]] +=
        macro_weight * static_cast<double>(design.blocks[macro].area());
  for (auto index = std::ssize(modules) - 1; index > 0; --index)
    shares[modules[ModuleId(index)].parent] += shares[ModuleId(index)];
  const double total = std::max(1.0, shares[ModuleTree::top]);
  for (double& share : shares) share /= total;
  return shares;
}

BinGrid map_grid(const Design& design, const Rect& die) {
  const double bins = std::clamp(static_cast<double>(design.cells.size()) / cells_per_map_bin,
                                 24.0 * 24, most_map_bins);
  const double side = std::max(1.0, std::sqrt(die.real_area() / bins));
  const auto count = [&](Coord length) {
    return static_cast<int>(std::clamp(static_cast<double>(length) / side, 1.0, bins));
  };
  return {die, count(die.width()), count(die.height())};
}

}  // namespace

ModuleColours::ModuleColours(const Design& design) : named_(design) {
  const ModuleTree& tree = named_.tree;
  const IdVector<ModuleId, double> shares = shares_of_area(design, named_);
  std::vector<ModuleId> shown;
  for (const ModuleId module : tree.modules().ids()) {
    if (module != ModuleTree::top && shares[module] >= least_module_share &&
        shares[tree.modules()[module].parent] > largest_module_share)
      shown.push_back(module);
  }
  // Each is ranked by what it has outside the others.
  IdVector<ModuleId, double> own = shares;
  for (const ModuleId module : shown) own[tree.modules()[module].parent] -= shares[module];
  std::erase_if(shown, [&](ModuleId module) { return own[module] < least_module_share; });
  std::ranges::stable_sort(shown, std::greater(), [&](ModuleId module) { return own[module]; });
  shown.resize(std::min(shown.size(), module_palette.size() - 1));

  entries_.push_back({"(other)", module_palette[0]});
  entry_of_.resize(tree.modules().size(), 0);
  for (const ModuleId module : shown) {
    entry_of_[module] = static_cast<int>(entries_.size());
    entries_.push_back({tree.path_of(module), module_palette[entries_.size()]});
  }
  for (const ModuleId module : tree.modules().ids()) {
    if (module != ModuleTree::top && entry_of_[module] == 0)
      entry_of_[module] = entry_of_[tree.modules()[module].parent];
  }
  const auto total =
      static_cast<double>(std::max<Area>(1, design.cell_area() + design.block_area()));
  for (const CellId cell : design.cells.ids())
    entries_[of_cell(cell)].share += static_cast<double>(design.cells[cell].size.area()) / total;
  for (int macro = 0; macro < design.block_count(); ++macro)
    entries_[of_macro(macro)].share += static_cast<double>(design.blocks[macro].area()) / total;
}

ModuleMap::ModuleMap(const Design& design, const ModuleColours& colours, const Placement& placement,
                     const Rect& die)
    : grid(map_grid(design, die)) {
  std::vector<std::array<double, module_palette.size()>> covers(grid.size());
  const PadRing* ring = ring_of(design);
  for (const CellId cell : placement.cells.ids()) {
    if (!placement.cells[cell].placed ||
        (ring != nullptr && ring->side_of(placement.cells[cell].box)))
      continue;
    grid.for_each_bin(placement.cells[cell].box,
                      [&](int bin, double share) { covers[bin][colours.of_cell(cell)] += share; });
  }
  for (const auto& cover : covers) {
    const auto* const most = std::ranges::max_element(cover);
    entries.push_back(*most < least_shown_cover ? -1 : static_cast<int>(most - cover.begin()));
  }
}

}  // namespace quoin
