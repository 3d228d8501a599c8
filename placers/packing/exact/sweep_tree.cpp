#include "placers/packing/exact/sweep_tree.hpp"

namespace quoin {

SweepTree::SweepTree(std::span<const Piece> pieces, Size box)
    : pieces_(pieces), box_(box), spare_(box.area()) {
  for (const Piece& piece : pieces) spare_ -= piece.size.area();
}

PackedList SweepTree::spans(const Node& leaf) const {
  PackedList layout;
  for (int piece = 0; piece < std::ssize(pieces_); ++piece) {
    const Span& span = leaf.spans[piece];
    layout.push_back({piece, Rect::at({span.left, 0}, {span.width, span.height})});
  }
  return layout;
}

bool SweepTree::expand(const Node& node, const Visit& visit) const {
  const int count = static_cast<int>(pieces_.size());
  Coord room = box_.height;
  Coord next_x = unbounded;
  Coord narrowest = unbounded;
  for (int piece = 0; piece < count; ++piece) {
    if (node.spans[piece].left < 0)
      narrowest = std::min(narrowest, pieces_[piece].may_turn ? pieces_[piece].size.shorter()
                                                              : pieces_[piece].size.width);
  }
  // Between a piece and the far wall, a gap that is too narrow for any other is lost.
  Area waste_ahead = 0;
  for (const Span& span : std::span(node.spans).first(count)) {
    const Coord right = Coord{span.left} + span.width;
    if (span.left < 0 || right <= node.x) continue;
    room -= span.height;
    next_x = std::min(next_x, right);
    if (box_.width - right < narrowest) waste_ahead += (box_.width - right) * span.height;
  }
  if (node.waste + waste_ahead > spare_) return false;

  Node child = node;
  ++child.placed;
  for (int piece = node.next_piece; piece < count; ++piece) {
    const bool waits_for_twin =
        piece > 0 && pieces_[piece - 1] == pieces_[piece] && node.spans[piece - 1].left < 0;
    if (node.spans[piece].left >= 0 || waits_for_twin) continue;
    for (int turn = 0; turn < pieces_[piece].turn_count(); ++turn) {
      const Size size = pieces_[piece].turned(turn);
      // The mirror image of a packing is one too, so the first piece keeps to the left half.
      if (size.height > room || (piece == 0 ? 2 : 1) * node.x + size.width > box_.width) continue;
      child.spans[piece] = {static_cast<std::int32_t>(node.x),
                            static_cast<std::int32_t>(size.width),
                            static_cast<std::int32_t>(size.height)};
      child.next_piece = piece + 1;
      if (visit(child)) return true;
    }
    child.spans[piece] = {};
  }

  if (next_x == unbounded || node.waste + waste_ahead + room * (next_x - node.x) > spare_)
    return false;
  for (int piece = 0; piece < count; ++piece) {
    if (node.spans[piece].left < 0 &&
        !pieces_[piece].fits_in({box_.width - (piece == 0 ? 2 : 1) * next_x, box_.height}))
      return false;
  }
  child.placed = node.placed;
  child.waste += room * (next_x - node.x);
  child.x = next_x;
  child.next_piece = 0;
  return visit(child);
}

}  // namespace quoin
