#include "constraints/constraints.hpp"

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

std::vector<Rect> occupied_boxes(const Design& design, const Constraints& constraints,
                                 const Placement& placement) {
  const std::vector<Margins> halos = halos_of(design, constraints);
  std::vector<Rect> boxes;
  for (int block = 0; const PlacedBlock& placed : placement.blocks) {
    const Margins& halo = halos[block++];
    boxes.push_back(placed.placed ? grown(placed.box, oriented(halo, placed.orient)) : Rect{});
  }
  for (const Rule& rule : constraints.rules) {
    const Blockage* blockage = std::get_if<Blockage>(&rule.kind);
    if (blockage == nullptr) blockage = std::get_if<KeepOut>(&rule.kind);
    if (blockage != nullptr && !rule.soft)
      boxes.insert(boxes.end(), blockage->boxes.begin(), blockage->boxes.end());
  }
  return boxes;
}

}  // namespace quoin
