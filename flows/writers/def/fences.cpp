#include "flows/writers/def/fences.hpp"

#include <fmt/format.h>

#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {

std::vector<std::string_view> WrittenFence::member_names(const Design& design) const {
  std::vector<std::string_view> names;
  names.reserve(macros.size() + cells.size());
  for (const int macro : macros) names.emplace_back(design.blocks[macro].name);
  for (const CellId cell : cells) names.emplace_back(design.cells[cell].name);
  return names;
}

std::vector<WrittenFence> fences_of(const Result& result) {
  std::vector<WrittenFence> fences;
  if (!result.def) return fences;
  for (const Partition& partition : result.placed_partitions())
    fences.push_back({partition.name, partition.box, partition.macros, partition.cells});
  const auto& known = result.def->regions;
  for (int number = 0; const Rule& rule : result.constraints.rules) {
    const auto* fence = std::get_if<Fence>(&rule.kind);
    if (fence == nullptr) continue;
    // Its macros are fixed by now, and OpenROAD's legaliser fails on a group that has one.
    WrittenFence& own = fences.emplace_back(WrittenFence{.box = fence->boxes[0]});
    own.cells =
        std::ranges::find(result.constraints.cell_regions, fence->boxes, &CellRegion::boxes)->cells;
    do own.name = fmt::format("fence_{}", ++number);
    while (std::ranges::any_of(known,
                               [&](const auto& region) { return region.first.name == own.name; }));
    for (const auto& [region, members] : known) {
      if (region.boxes != fence->boxes) continue;
      own.name = region.name;
      own.known_members = &members;
    }
  }
  return fences;
}

}  // namespace quoin
