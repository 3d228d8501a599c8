// What there is to draw of a result, and where. The picture and the viewer both start from this.
#pragma once

#include "floorplan/metrics/wirelength.hpp"
#include "flows/model/result.hpp"
#include "flows/writers/drawing/module_map.hpp"

namespace quoin {

/// A rectangle or a line that shows a rule.
struct RuleMark {
  /// "rule", "pinned", "blockage" or "halo" for a rectangle; "link" or "edge" for a line.
  std::string_view style;
  RealPoint from;
  RealPoint to;
  /// Into the constraints' rules.
  int rule = 0;

  bool is_line() const { return style == "link" || style == "edge"; }
};

struct Scene {
  explicit Scene(const Result& result);

  /// The die, or each bin.
  std::vector<Rect> frames;
  /// With bins laid out side by side; and with no placement, the blocks in rows.
  Placement placement;
  /// Around all that is drawn.
  Bounds world;
  std::vector<RuleMark> marks;
  /// For each block. On a chip with modules it is a tint of its module's, and otherwise equal
  /// blocks look alike.
  std::vector<std::string> colours;
  /// On a chip, and the second once its cells have places.
  std::optional<ModuleColours> modules;
  std::optional<ModuleMap> cells;
  /// The stretches of the macros' edges that have signal pins.
  std::vector<Rect> pin_sides;
  /// The cells of the pad ring. Each pad's name follows its number, and corners and fillers have
  /// none.
  std::vector<std::pair<std::string, Rect>> ring;
  /// The straps and rings of ground, and of all other supplies. Rails would hide the cells.
  std::array<std::vector<Rect>, 2> straps;
};

/// The edges of a block that is no rectangle, each as a rectangle of no area.
std::vector<Rect> edges_of(std::span<const Rect> outline);

/// For a map of the voltage drop.
inline BinGrid drop_bins(const Result& result) {
  constexpr int lines = 64;
  return {result.die(), lines, lines};
}

/// False for the findings that have no place, or would only clutter a drawing.
bool is_drawn(const Violation& finding);

}  // namespace quoin
