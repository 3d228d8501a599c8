#include "placers/packing/exact/interval_tree.hpp"

#include <tuple>
#include <utility>

#include "placers/common/hot.hpp"
#include "placers/packing/segments/segments.hpp"
namespace quoin {
namespace {

using Node = IntervalTree::Node;
using Span = IntervalTree::Span;

/// The paper's best: 35% of the width.
int interval_size(int width) {
  return std::max(1, (35 * width + 50) / 100);
}

Coord least_side(const Piece& piece, Axis axis) {
  return piece.may_turn ? piece.size.shorter() : piece.size[axis];
}

/// Korf's dominance rule. If all the pieces that are narrow enough for a gap between this one and
/// a wall fit in that gap together, it may as well slide to the wall and have them on its other
/// side.
int widest_useless_gap(std::span<const Piece> pieces, const Piece& piece, Size size) {
  int gap = 1;
  for (; gap < least_side(piece, Axis::x); ++gap) {
    std::vector<Piece> narrow;
    std::ranges::copy_if(pieces, std::back_inserter(narrow),
                         [&](const Piece& other) { return least_side(other, Axis::x) <= gap; });
    if (pack_by_segments({narrow, {gap, size.height}}).size() < narrow.size()) break;
  }
  return gap - 1;
}

void occupy(Node& node, int from, int end, std::int16_t height) {
  for (int column = from; column < end; ++column) node.free[column] -= height;
}

}  // namespace

bool IntervalTree::can_take(std::span<const Piece> pieces, Size box) {
  return box.width <= most_columns && box.height <= 30'000 && pieces.size() <= most_pieces &&
         std::ranges::all_of(
             pieces, [](const Piece& piece) { return piece.size.longer() <= longest_side; });
}

IntervalTree::IntervalTree(std::span<const Piece> pieces, Size box)
    : pieces_(pieces),
      width_(static_cast<int>(box.width)),
      height_(static_cast<int>(box.height)),
      supply_(pieces.size() + 1) {
  Area spare = box.area();
  for (const Piece& piece : pieces) {
    spare -= piece.size.area();
    tallest_ = std::max(tallest_,
                        static_cast<int>(piece.may_turn ? piece.size.longer() : piece.size.height));
    useless_gap_.push_back({widest_useless_gap(pieces, piece, piece.size),
                            widest_useless_gap(pieces, piece, piece.size.turned())});
  }
  supply_.back().fill(static_cast<int>(spare));
  for (int piece = static_cast<int>(pieces.size()) - 1; piece >= 0; --piece) {
    supply_[piece] = supply_[piece + 1];
    for (Coord height = least_side(pieces[piece], Axis::y) + 1; height <= longest_side; ++height)
      supply_[piece][height] += static_cast<int>(pieces[piece].size.area());
  }
}

Node IntervalTree::root() const {
  Node node{};
  std::fill_n(node.free.begin(), width_, height_);
  return node;
}

bool IntervalTree::is_leaf(const Node& node) const {
  return node.assigned == std::ssize(pieces_) &&
         std::all_of(node.spans.begin(), node.spans.begin() + node.assigned,
                     [](const Span& span) { return span.lowest == span.highest; });
}

PackedList IntervalTree::spans(const Node& leaf) const {
  PackedList layout;
  for (int piece = 0; piece < leaf.assigned; ++piece) {
    const Span& span = leaf.spans[piece];
    layout.push_back({piece, Rect::at({span.lowest, 0}, {span.width, span.height})});
  }
  return layout;
}

bool IntervalTree::is_dominated(int piece, const Span& span, int x) const {
  const int gap = std::min(x, width_ - span.width - x);
  return gap > 0 && gap <= useless_gap_[piece][span.width == pieces_[piece].size.width ? 0 : 1];
}

/// Of equal pieces in the same turn, the earlier is never to the right.
int IntervalTree::first_position(const Node& node, int piece, const Span& span) const {
  return piece > 0 && pieces_[piece - 1] == pieces_[piece] &&
                 node.spans[piece - 1].width == span.width
             ? node.spans[piece - 1].lowest
             : 0;
}

bool IntervalTree::assign_interval(const Node& node, const Visit& visit) const {
  const int piece = node.assigned;
  const bool has_twin = piece > 0 && pieces_[piece - 1] == pieces_[piece];
  const int first_turn =
      has_twin && node.spans[piece - 1].width != pieces_[piece].size.width ? 1 : 0;
  for (int turn = first_turn; turn < pieces_[piece].turn_count(); ++turn) {
    const Size size = pieces_[piece].turned(turn);
    Span span{0, 0, static_cast<std::int16_t>(size.width), static_cast<std::int16_t>(size.height)};
    const int step = interval_size(span.width);
    // The mirror image of a packing is one too, so the first piece keeps to the left half.
    const int last =
        piece == 0 && size.width <= width_ ? (width_ - span.width) / 2 : width_ - span.width;
    for (int from = first_position(node, piece, span); from <= last;) {
      int end = from;
      while (end < width_ && node.free[end] >= span.height) ++end;
      const int run_last = std::min(last, end - span.width);
      for (int lowest = from; lowest <= run_last;) {
        if (is_dominated(piece, span, lowest)) {
          ++lowest;
          continue;
        }
        int highest = lowest;
        while (highest < std::min(run_last, lowest + step - 1) &&
               !is_dominated(piece, span, highest + 1))
          ++highest;
        Node child = node;
        child.spans[child.assigned++] = {static_cast<std::int16_t>(lowest),
                                         static_cast<std::int16_t>(highest), span.width,
                                         span.height};
        occupy(child, highest, lowest + span.width, span.height);
        if (is_viable(child) && visit(child)) return true;
        lowest = highest + 1;
      }
      for (from = end + 1; from <= last && node.free[from] < span.height;) ++from;
    }
  }
  return false;
}

/// Halves the interval, which comes to a single position in a few steps and can fail sooner.
bool IntervalTree::assign_position(const Node& node, int piece, const Visit& visit) const {
  const Span span = node.spans[piece];
  const int middle = (span.lowest + span.highest) / 2;
  for (const auto& [lowest, highest] :
       {std::pair<int, int>(span.lowest, middle), std::pair<int, int>(middle + 1, span.highest)}) {
    Node child = node;
    occupy(child, highest, span.highest, span.height);
    occupy(child, span.lowest + span.width, lowest + span.width, span.height);
    child.spans[piece] = {static_cast<std::int16_t>(lowest), static_cast<std::int16_t>(highest),
                          span.width, span.height};
    if (is_viable(child) && visit(child)) return true;
  }
  return false;
}

/// Drops the positions at either end of an interval that no longer fit. False if none is left.
/// Afterwards every column that the piece may reach has room for it.
bool IntervalTree::narrow(Node& node, int piece, bool& has_changed) const {
  Span& span = node.spans[piece];
  const int width = span.width;
  int lowest = span.highest;
  while (lowest > span.lowest && node.free[lowest - 1] >= span.height) --lowest;
  int highest = span.lowest;
  while (highest < span.highest && node.free[highest + width] >= span.height) ++highest;
  if (lowest > highest) return false;
  if (lowest == span.lowest && highest == span.highest) return true;
  occupy(node, highest, span.highest, span.height);
  occupy(node, span.lowest + width, lowest + width, span.height);
  span.lowest = static_cast<std::int16_t>(lowest);
  span.highest = static_cast<std::int16_t>(highest);
  has_changed = true;
  return true;
}

/// The wasted-space rule: columns lower than some height can be filled only by lower pieces.
bool IntervalTree::wastes_too_much(const Node& node) const {
  const auto space_below = [&](int height) {
    const auto limit = static_cast<std::int16_t>(height);
    std::int16_t sum = 0;
    for (int column = 0; column < (width_ + 15) / 16 * 16; ++column)
      sum += node.free[column] < limit ? node.free[column] : 0;
    return sum;
  };
  const auto supply_below = [&](int height) {
    int supply = supply_[node.assigned][height];
    for (const Span& span : std::span(node.spans).first(node.assigned))
      supply += span.height < height ? (span.highest - span.lowest) * span.height : 0;
    return supply;
  };
  // Both fall with the height, so heights whose supply covers the last space found can be skipped.
  int space = space_below(tallest_);
  for (int height = tallest_; height > 1 && space > supply_[node.assigned][1]; --height) {
    if (supply_[node.assigned][height] >= space) continue;
    space = space_below(height);
    if (supply_[node.assigned][height] < space && supply_below(height) < space) return true;
  }
  return false;
}

bool IntervalTree::is_viable(Node& node) const {
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (int piece = node.assigned - 1; piece >= 0; --piece) {
      if (node.spans[piece].lowest != node.spans[piece].highest &&
          !narrow(node, piece, has_changed))
        return false;
    }
  }
  return !wastes_too_much(node);
}

QUOIN_HOT bool IntervalTree::expand(const Node& node, const Visit& visit) const {
  int loosest = -1;
  int most_area = 0;
  for (int piece = 0; piece < node.assigned; ++piece) {
    const Span& span = node.spans[piece];
    if (const int area = (span.highest - span.lowest) * span.height; area > most_area)
      std::tie(loosest, most_area) = std::pair(piece, area);
  }
  if (node.assigned < std::ssize(pieces_)) {
    const Size size = pieces_[node.assigned].size;
    if ((size.width - interval_size(static_cast<int>(size.width)) + 1) * size.height > most_area)
      return assign_interval(node, visit);
  }
  return assign_position(node, loosest, visit);
}

}  // namespace quoin
