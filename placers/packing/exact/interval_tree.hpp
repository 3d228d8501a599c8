// The search for x coordinates on a small grid (Huang and Korf 2009, section 4). A piece first gets
// an interval, which fixes the part that it covers wherever it lies in it, and later one position.
// Whichever step takes up most area goes next.
#pragma once

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

class IntervalTree {
 public:
  static constexpr int most_columns = 256;
  static constexpr int most_pieces = 48;
  static constexpr int longest_side = 100;

  struct Span {
    std::int16_t lowest;
    std::int16_t highest;
    std::int16_t width;
    std::int16_t height;
  };
  struct Node {
    /// The height that is still free in each column.
    std::array<std::int16_t, most_columns> free;
    /// Of the first `assigned` pieces.
    std::array<Span, most_pieces> spans;
    int assigned;
  };
  /// Returns true to stop.
  using Visit = std::function<bool(const Node&)>;

  static bool can_take(std::span<const Piece> pieces, Size box);
  IntervalTree(std::span<const Piece> pieces, Size box);

  Node root() const;
  bool is_leaf(const Node& node) const;
  PackedList spans(const Node& leaf) const;
  /// Visits the children that may hold a solution, until one says stop.
  bool expand(const Node& node, const Visit& visit) const;

 private:
  bool assign_interval(const Node& node, const Visit& visit) const;
  bool assign_position(const Node& node, int piece, const Visit& visit) const;
  bool is_viable(Node& node) const;
  bool narrow(Node& node, int piece, bool& has_changed) const;
  bool wastes_too_much(const Node& node) const;
  bool is_dominated(int piece, const Span& span, int x) const;
  int first_position(const Node& node, int piece, const Span& span) const;

  std::span<const Piece> pieces_;
  int width_;
  int height_;
  int tallest_ = 0;
  /// For each piece and turn, the widest gap to a wall that it need not leave.
  std::vector<std::array<int, 2>> useless_gap_;
  /// For each number of assigned pieces and each height: the spare area of the box, plus that of
  /// the unassigned pieces that can be lower.
  std::vector<std::array<int, longest_side + 2>> supply_;
};

}  // namespace quoin
