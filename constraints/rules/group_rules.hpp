// Rules that relate blocks to each other or to the boundary.
#pragma once

#include "constraints/rules/block_rules.hpp"

namespace quoin {

/// Against the outline, or with none against the bounding box. A halo touches in its block's stead.
struct Boundary {
  static constexpr std::string_view name = "boundary";
  /// All of these; or with none, any one.
  unsigned sides = no_side;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

struct Align {
  static constexpr std::string_view name = "align";
  Axis axis = Axis::x;
  Mark mark = Mark::low;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
  std::string conflict(BlockList blocks, const Design& design, const PlacementBounds& limits) const;
};

/// One piece, joined by shared edges of the blocks or of their halos. Corners do not join.
struct Cluster {
  static constexpr std::string_view name = "cluster";

  static void impose(BlockList blocks, PlacementBounds& limits);
  static void check(BlockList blocks, const Inspection& inspection);
};

/// The blocks fill rows from the lower left. Rows share their bottoms and columns their left edges,
/// and no other block lies among them. There may be channels between them.
struct ArrayRule {
  static constexpr std::string_view name = "array";
  int columns = 1;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

/// The same width and height, as placed.
struct SameShape {
  static constexpr std::string_view name = "same-shape";

  static void impose(BlockList blocks, PlacementBounds& limits);
  static void check(BlockList blocks, const Inspection& inspection);
  static std::string conflict(BlockList blocks, const Design& design,
                              const PlacementBounds& limits);
};

/// The rule's blocks go in twos, and one that is its own mirror image is listed twice.
struct Symmetry {
  static constexpr std::string_view name = "symmetry";
  /// The coordinate that is mirrored: x about a vertical line.
  Axis axis = Axis::x;
  /// For each two, whether they could have the same shape, and so must.
  std::vector<bool> are_alike;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

/// Manhattan, between the centres of every two of the blocks.
struct Distance {
  static constexpr std::string_view name = "distance";
  Coord most = 0;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
  std::string conflict(BlockList blocks, const Design& design, const PlacementBounds& limits) const;
};

/// The first block keeps this far from each of the others, in a straight line from edge to edge.
struct Apart {
  static constexpr std::string_view name = "apart";
  Coord least = 0;

  void impose(BlockList blocks, PlacementBounds& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
  std::string conflict(BlockList blocks, const Design& design, const PlacementBounds& limits) const;
};

}  // namespace quoin
