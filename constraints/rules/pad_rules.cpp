#include "constraints/rules/pad_rules.hpp"

#include "floorplan/chip/ring_layout.hpp"

namespace quoin {

std::optional<int> PadRule::side() const {
  if (span.side == no_side) return std::nullopt;
  return static_cast<int>(std::ranges::find(ring_sides, span.side) - ring_sides.begin());
}

std::vector<NumberedPad> numbered_pads(const Design& design, const PinOut& pin_out,
                                       const Placement& placement) {
  std::vector<NumberedPad> all;
  int number = 0;
  for (int side = 0; std::vector<CellId> pads : pads_by_side(design, placement)) {
    if (is_counted_backwards(side)) std::ranges::reverse(pads);
    for (const CellId pad : pads) {
      const auto own = pin_out.numbers.find(pad);
      number = std::max(number + 1, own != pin_out.numbers.end() ? own->second : 0);
      all.push_back({number, side, pad});
    }
    ++side;
  }
  return all;
}

}  // namespace quoin
