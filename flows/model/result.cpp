#include "flows/model/result.hpp"

#include "floorplan/metrics/wirelength.hpp"

namespace quoin {

bool Result::fits() const {
  return has_placement && std::ranges::all_of(verdict.violations, [](const Violation& found) {
           return std::ranges::count(waivable_kinds, found.kind) > 0;
         });
}

Rect Result::extent() const {
  if (streamed) return Rect::at({}, streamed->size);
  if (constraints.allows_leftovers) return constraints.frame();
  if (!placement().bins.empty())
    return Rect::at({}, std::ranges::max(placement().bins, {}, &Size::area));
  if (design.chip) return hull(placement().extent(), design.chip->floor.die);
  return hull(placement().extent(), {0, 0, constraints.strip_width.value_or(0), 0});
}

double Result::area() const {
  double total = 0;
  for (const Size size : placement().bins.empty() ? std::vector{extent().size()} : placement().bins)
    total += static_cast<double>(size.width) * static_cast<double>(size.height);
  return total;
}

double Result::density_percent() const {
  const double used = streamed ? std::min(streamed->area, area())
                               : static_cast<double>(placement().placed_area(design));
  return area() > 0 ? 100 * used / area() : 0;
}

std::vector<std::string> Result::unplaced() const {
  std::vector<std::string> names;
  for (int block = 0; block < design.block_count(); ++block) {
    if (!placement().blocks[block].placed) names.push_back(design.blocks[block].name);
  }
  return names;
}

std::vector<std::pair<TerminalId, PlacedTerminal>> Result::placed_pins() const {
  std::vector<std::pair<TerminalId, PlacedTerminal>> pins;
  for (const TerminalId terminal : placement().terminals.ids()) {
    const std::optional<PlacedTerminal>& pin = placement().terminals[terminal];
    if (pin && pin->layer) pins.emplace_back(terminal, *pin);
  }
  return pins;
}

double Result::wirelength() const {
  return design.units.to_input(is_estimate && !design.cells.empty()
                                   ? unbuffered_hpwl(design, placement())
                                   : hpwl(design, placement()));
}

}  // namespace quoin
