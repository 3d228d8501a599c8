#include "placers/chip/macros/rule_distance.hpp"

namespace quoin {
namespace {

std::optional<Coord> shift_to_mirror(std::span<const int> pairs,
                                     std::span<const PlacedBlock> macros, int macro, Axis axis) {
  std::optional<Coord> own;
  std::optional<Coord> wanted;
  bool is_own_twin = false;
  for (std::size_t first = 0; first < pairs.size(); first += 2) {
    const PlacedBlock& a = macros[pairs[first]];
    const PlacedBlock& b = macros[pairs[first + 1]];
    if (!a.placed || !b.placed) continue;
    const bool has_macro = pairs[first] == macro || pairs[first + 1] == macro;
    std::optional<Coord>& middle = has_macro ? own : wanted;
    middle = doubled(a.box, axis, Mark::center) + doubled(b.box, axis, Mark::center);
    is_own_twin = is_own_twin || (has_macro && pairs[first] == pairs[first + 1]);
  }
  if (!own || !wanted) return std::nullopt;
  return (*wanted - *own) / (is_own_twin ? 4 : 2);
}

Coord distance_to_edge(const Rect& box, const Rect& frame, unsigned sides) {
  const std::array gaps{box.left - frame.left, frame.right - box.right, box.bottom - frame.bottom,
                        frame.top - box.top};
  if (sides == no_side) return std::ranges::min(gaps);
  Coord total = 0;
  for (int side = 0; side < 4; ++side) total += (sides >> side & 1U) != 0 ? gaps[side] : 0;
  return total;
}

}  // namespace

std::optional<Coord> shift_to_meet(const RelativeConstraint& constraint,
                                   std::span<const PlacedBlock> macros, int macro, Axis axis) {
  if (const auto* mirror = std::get_if<relative::Mirror>(&constraint.kind))
    return mirror->axis == axis ? shift_to_mirror(constraint.blocks, macros, macro, axis)
                                : std::nullopt;
  const auto* level = std::get_if<relative::Level>(&constraint.kind);
  if (level == nullptr || level->axis != axis) return std::nullopt;
  for (const int other : constraint.blocks) {
    if (other != macro && macros[other].placed)
      return (doubled(macros[other].box, axis, level->mark) -
              doubled(macros[macro].box, axis, level->mark)) /
             2;
  }
  return std::nullopt;
}

Coord rule_distance(const Problem& problem, const RelativeConstraint& constraint,
                    std::span<const PlacedBlock> macros, int macro) {
  const auto footprint = [&](int block) {
    return problem.limits.blocks[block].footprint(macros[block]);
  };
  if (const auto* edge = std::get_if<relative::OnEdge>(&constraint.kind))
    return distance_to_edge(footprint(macro), problem.frame, edge->sides);
  for (const Axis axis : both_axes) {
    if (const auto shift = shift_to_meet(constraint, macros, macro, axis))
      return std::abs(*shift) < problem.design.grid() ? 0 : std::abs(*shift);
  }
  const Rect& box = macros[macro].box;
  Coord total = 0;
  Coord nearest = unbounded;
  for (const int other : constraint.blocks) {
    if (other == macro || !macros[other].placed) continue;
    const Rect& beside = macros[other].box;
    if (const auto* near = std::get_if<relative::Near>(&constraint.kind)) {
      const Point way = box.low() + box.high() - beside.low() - beside.high();
      total += std::max<Coord>(0, (std::abs(way.x) + std::abs(way.y) + 1) / 2 - near->distance);
    } else if (const auto* far = std::get_if<relative::Far>(&constraint.kind)) {
      total += far->shortfall(box, beside);
    } else if (std::holds_alternative<relative::SameSize>(constraint.kind)) {
      total += std::abs(box.width() - beside.width());
    } else if (std::holds_alternative<relative::Joined>(constraint.kind)) {
      nearest = std::min(nearest, way_to_touch(footprint(macro), footprint(other)));
    }
  }
  return nearest < unbounded ? nearest : total;
}

}  // namespace quoin
