// A design at all its levels of clustering. It is made once, and all searches share it.
#pragma once

#include "placers/chip/global/cell_zones.hpp"
#include "placers/chip/global/level.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

using Macros = std::vector<PlacedBlock>;

/// Where everything is, at one level.
struct Layout {
  int level = 0;
  std::vector<PlacedBlock> macros;
  /// By point, in database units.
  std::vector<Vector2> at;
  /// How strongly density pushed when the cells last settled. 0 if they never have.
  double density_weight = 0;
  /// By cluster, a factor on its area. Empty if none is swollen.
  std::vector<float> swelling;

  float swelling_of(int cluster) const { return swelling.empty() ? 1 : swelling[cluster]; }
};

struct MacroPin {
  int macro;
  /// From its centre, in orientation N.
  RealPoint offset;
};

class MultilevelNetlist {
 public:
  /// Nets as large as a clock's are left out: they span the chip wherever anything goes.
  explicit MultilevelNetlist(const Problem& problem);

  /// Level 0 has each cell on its own.
  const Level& operator[](int level) const { return levels_[level]; }
  int coarsest() const { return static_cast<int>(levels_.size()) - 1; }
  /// The level whose number of clusters is nearest to `count`, by ratio.
  int level_near(double count) const;

  int point_of(TerminalId terminal) const { return problem_.size() + terminal.index(); }
  int first_macro_pin() const { return first_macro_pin_; }
  std::span<const MacroPin> macro_pins() const { return macro_pins_; }
  /// The I/O pins that are yet to be placed.
  std::span<const TerminalId> loose_terminals() const { return loose_terminals_; }
  /// Likewise the pads, whose points lie at the middle of their inner edges.
  std::span<const CellId> loose_pads() const { return loose_pads_; }
  int point_of(CellId pad) const { return index_of_cell_[pad]; }
  /// The place among them of the pad at this point, or -1.
  int pad_at(int point) const {
    const int index = point - first_macro_pin_ + static_cast<int>(loose_pads_.size());
    return point < first_macro_pin_ && index >= 0 ? index : -1;
  }
  RealPoint inner_edge(const Rect& pad) const;
  /// Of both.
  std::span<const int> loose_points() const { return loose_points_; }
  /// The target density, raised if the cells would not fit at it.
  double cell_density() const { return cell_density_; }
  std::span<const CellZone> zones() const { return zones_.all(); }
  /// The design's net weight that is 1 here. Single precision could not hold them all as they are.
  double weight_unit() const { return weight_unit_; }

  /// With the clusters and the loose terminals in the middle of the core, or of their zones.
  Layout start(int level, std::vector<PlacedBlock> macros) const;
  /// Puts the macros' points and pins where `layout.macros` has them.
  void follow_macros(Layout& layout) const;
  /// The same layout one level finer, with each cluster's parts side by side.
  Layout refined(const Layout& layout) const;
  /// For each of the design's pins: its cluster's place, or with none its net's first known one.
  std::vector<Vector2> pin_places(const Layout& layout) const;
  /// The level's net weights, with each of the design's nets weighing `factors` times as much.
  std::vector<float> weights_at(int level, std::span<const float> factors) const;
  /// The macros and the cells, from a layout at level 0.
  Placement placement_of(const Layout& layout) const;

 private:
  void add_fixed_points();
  Level flat_level();
  bool is_on_pad(TerminalId terminal) const;

  const Problem& problem_;
  std::vector<Level> levels_;
  /// Of the points before the macro pins.
  std::vector<Vector2> fixed_points_;
  int first_macro_pin_ = 0;
  std::vector<MacroPin> macro_pins_;
  std::vector<TerminalId> loose_terminals_;
  std::vector<CellId> loose_pads_;
  std::vector<int> loose_points_;
  /// For a fixed cell its point, or -1 if it has no place. For any other its cluster at level 0.
  IdVector<CellId, int> index_of_cell_;
  /// For each of the design's pins, its point at level 0, or -1.
  std::vector<int> point_of_pin_;
  double cell_density_;
  CellZones zones_;
  double weight_unit_ = 0;
};

}  // namespace quoin
