#include "constraints/rules/constraints.hpp"

namespace quoin {

std::vector<Margins> halos_of(const Design& design, const Constraints& constraints, KeptAway kept) {
  std::vector<Margins> halos(design.blocks.size());
  for (const Rule& rule : constraints.rules) {
    const auto* halo = std::get_if<Halo>(&rule.kind);
    if (halo == nullptr || rule.soft) continue;
    const Margins margins =
        kept == KeptAway::cells ? halo->for_cells.value_or(halo->margins) : halo->margins;
    for (const int block : rule.blocks) halos[block] = widest(halos[block], margins);
  }
  for (int block = 0; kept == KeptAway::cells && block < design.block_count(); ++block)
    halos[block] = widest(halos[block], overhang_of(design, block, /*on_cell_layers=*/true));
  return halos;
}

std::vector<std::pair<const KeepOut*, Origin>> keep_outs_of(const Constraints& constraints) {
  std::vector<std::pair<const KeepOut*, Origin>> found;
  for (const Rule& rule : constraints.rules) {
    if (const auto* keep_out = std::get_if<KeepOut>(&rule.kind))
      found.emplace_back(keep_out, rule.origin);
  }
  return found;
}

std::vector<Rect> boxes_with(std::span<const Margins> margins, const Placement& placement) {
  std::vector<Rect> boxes;
  for (int block = 0; const PlacedBlock& placed : placement.blocks) {
    const Margins& own = margins[block++];
    boxes.push_back(placed.placed ? grown(placed.box, oriented(own, placed.orient)) : Rect{});
  }
  return boxes;
}

std::vector<Rect> occupied_boxes(const Design& design, const Constraints& constraints,
                                 const Placement& placement) {
  std::vector<Margins> halos = halos_of(design, constraints);
  for (int block = 0; constraints.clears_overhangs && block < design.block_count(); ++block)
    halos[block] = widest(halos[block], overhang_of(design, block));
  std::vector<Rect> boxes = boxes_with(halos, placement);
  for (const Rule& rule : constraints.rules) {
    const Blockage* blockage = std::get_if<Blockage>(&rule.kind);
    if (blockage == nullptr) blockage = std::get_if<KeepOut>(&rule.kind);
    if (blockage != nullptr && !rule.soft)
      boxes.insert(boxes.end(), blockage->boxes.begin(), blockage->boxes.end());
  }
  return boxes;
}

}  // namespace quoin
