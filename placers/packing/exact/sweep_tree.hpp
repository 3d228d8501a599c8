// The search for x coordinates when they are large. Any packing can be pushed to the left, so a
// piece starts only at the wall or where another ends: at subset sums, of which there are few.
#pragma once

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

class SweepTree {
 public:
  static constexpr int most_pieces = 64;

  struct Span {
    std::int32_t left = -1;
    std::int32_t width = 0;
    std::int32_t height = 0;
  };
  struct Node {
    /// By piece. Those not yet placed have no left edge.
    std::array<Span, most_pieces> spans;
    int placed = 0;
    /// Everything left of here is decided.
    Coord x = 0;
    /// Pieces that start at the same x are taken in order, from this one on.
    int next_piece = 0;
    Area waste = 0;
  };
  /// Returns true to stop.
  using Visit = std::function<bool(const Node&)>;

  SweepTree(std::span<const Piece> pieces, Size box);

  static Node root() { return {}; }
  bool is_leaf(const Node& node) const { return node.placed == std::ssize(pieces_); }
  PackedList spans(const Node& leaf) const;
  /// Visits the children that may hold a solution, until one says stop.
  bool expand(const Node& node, const Visit& visit) const;

 private:
  std::span<const Piece> pieces_;
  Size box_;
  Area spare_;
};

}  // namespace quoin
