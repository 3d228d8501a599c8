// Rules that bind each of their blocks on its own.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "constraints/check/violation.hpp"
#include "constraints/rules/limits.hpp"

namespace quoin {

using BlockList = std::span<const int>;

/// A placement under inspection, and the list that violations are added to.
struct Inspection {
  const Design& design;
  const Placement& placement;
  std::vector<Violation>& found;
  /// The outline, or else the bounding box.
  Rect frame;
  bool is_soft = false;
  /// The blocks with their halos.
  std::span<const Rect> footprints;

  const Rect& box(int block) const { return placement.blocks[block].box; }
  const std::string& name(int block) const { return design.blocks[block].name; }
  /// Adds "block 'name' `complaint` 'other'", with the amount in place of the braces.
  void report_pair(int block, int other, std::string_view complaint, Coord amount) const;
  /// Reports each placed, movable block that overlaps one of `boxes`, unless it is among `exempt`.
  void report_intruders(std::span<const Rect> boxes, BlockList exempt, std::string_view what) const;
  /// Adds "block 'name' `complaint`".
  void report(int block, std::string_view complaint, Coord amount = 0) const;
};

struct Fixed {
  static constexpr std::string_view name = "fixed";
  Point corner;
  Orient orient = Orient::N;
  /// For a soft block, its size as placed. Without it the block may still change shape.
  std::optional<Size> size;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

struct Range {
  static constexpr std::string_view name = "range";
  /// Of the lower left corner.
  Rect corner = Rect::everywhere();

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

/// The whole block stays inside a union of rectangles.
struct Region {
  static constexpr std::string_view name = "region";
  std::vector<Rect> boxes;
  /// DEF's FENCE: all other blocks stay outside.
  bool is_fence = false;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

/// A region for instances of all kinds. Its cells are among the constraints' cell regions.
struct Fence : Region {
  static constexpr std::string_view name = "fence";
};

/// Binds every block that the design does not itself fix, so its rule lists none.
struct Blockage {
  static constexpr std::string_view name = "blockage";
  std::vector<Rect> boxes;
  std::string_view what = "a blockage";
  bool admits_cells = false;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

/// A blockage of one box that also binds cells and wires, and is handed to the next tool.
struct KeepOut : Blockage {
  static constexpr std::string_view name = "keep-out";
  std::vector<LayerId> layers;
  /// The share that cells may fill, if it admits any.
  double density = 0;
};

/// The side of a macro that has its pins looks one way.
struct Face {
  static constexpr std::string_view name = "face";
  /// As EdgePlace counts the sides. With none, toward the middle of the core.
  std::optional<int> toward;
  /// The blocks' own side with the pins.
  int pin_side = 0;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

struct Orientations {
  static constexpr std::string_view name = "orient";
  OrientSet allowed;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

/// Halos of different rules meet, so the checker judges the hard ones together with overlaps.
struct Halo {
  static constexpr std::string_view name = "halo";
  /// As in orientation N.
  Margins margins;
  /// How far cells keep away, where that is not by the margins.
  std::optional<Margins> for_cells;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

/// Blockages that move with a block. Placers keep their whole bounding box free.
struct AttachedBlockage {
  static constexpr std::string_view name = "blockage";
  /// From the block's lower left in orientation N.
  std::vector<Rect> boxes;
  Size block_size;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

}  // namespace quoin
