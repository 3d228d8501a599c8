#include "placers/chip/macros/arrays.hpp"

#include <map>
#include <numeric>

#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

bool is_mirrored(Facing facing, int line) {
  return facing == Facing::all || facing == (line % 2 == 1 ? Facing::odd : Facing::even);
}

Orient orient_in_array(OrientSet allowed, const ArrayShape& shape, BasicPoint<int> slot) {
  const OrientSet turned = allowed.with_turn(shape.is_turned);
  Orient orient = (turned.empty() ? allowed : turned)[0];
  for (const Axis axis : both_axes) {
    if (is_mirrored(shape.facing[static_cast<int>(axis)], slot[axis]) &&
        allowed.contains(mirrored(orient, axis)))
      orient = mirrored(orient, axis);
  }
  return orient;
}

}  // namespace

ArrayShape ArrayShape::drawn(int columns, bool is_turned, double channel_factor, Random& random) {
  return {columns,
          is_turned,
          {static_cast<Facing>(random.below(4)), static_cast<Facing>(random.below(4))},
          channel_factor};
}

Unit array_of(const Problem& problem, const PinChannels& channels, std::span<const int> macros,
              const ArrayShape& shape, RealPoint center) {
  const auto slot_of = [&](int index) {
    return BasicPoint<int>{index % shape.columns, index / shape.columns};
  };
  Unit unit;
  for (const int macro : macros) {
    const Orient orient = orient_in_array(problem.limits.blocks[macro].orients, shape,
                                          slot_of(static_cast<int>(unit.size())));
    unit.push_back(
        {macro, {Rect::at({}, oriented(problem.design.blocks[macro].size, orient)), orient}});
  }
  const Lattice grid(problem.design.grid());
  for (const Axis axis : both_axes) {
    // How far each line's footprints reach from their macros' corners, and its channels beyond
    // that.
    std::vector<Rect> reach(macros.size());
    std::vector<Rect> channel(macros.size());
    for (int index = 0; const auto& [macro, placed] : unit) {
      const int line = slot_of(index++)[axis];
      reach[line] = hull(reach[line], problem.limits.blocks[macro].footprint(placed));
      channel[line] =
          hull(channel[line],
               grown({}, channels.beyond_halos(macro, placed.orient, shape.channel_factor)));
    }
    std::vector<Coord> corners{0};
    for (std::size_t line = 1; line < macros.size(); ++line)
      corners.push_back(
          grid.at_or_above(corners.back() + reach[line - 1].high()[axis] - reach[line].low()[axis] +
                           std::max(channel[line - 1].high()[axis], -channel[line].low()[axis])));
    for (int index = 0; Member & member : unit)
      member.placed.box = member.placed.box.moved(axis, corners[slot_of(index++)[axis]]);
  }
  move_to(center, unit);
  return unit;
}

std::vector<std::vector<int>> macro_families(const Problem& problem) {
  std::map<std::tuple<Coord, Coord, std::string>, std::vector<int>> by_pattern;
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (problem.limits.blocks[macro].is_pinned()) continue;
    const Block& block = problem.design.blocks[macro];
    std::string pattern = block.name;
    std::erase_if(pattern, [](char letter) { return letter >= '0' && letter <= '9'; });
    by_pattern[{block.size.width, block.size.height, pattern}].push_back(macro);
  }
  std::vector<std::vector<int>> families;
  for (auto& [pattern, family] : by_pattern) {
    std::ranges::stable_sort(family, is_naturally_before, [&](int macro) -> std::string_view {
      return problem.design.blocks[macro].name;
    });
    families.push_back(std::move(family));
  }
  return families;
}

RealPoint center_of(const Unit& unit) {
  Rect all = unit[0].placed.box;
  for (const Member& member : unit) all = hull(all, member.placed.box);
  return all.center();
}

void move_to(RealPoint center, Unit& unit) {
  const RealPoint way = center - center_of(unit);
  for (Member& member : unit)
    member.placed.box = member.placed.box.moved({std::llround(way.x), std::llround(way.y)});
}

}  // namespace quoin
