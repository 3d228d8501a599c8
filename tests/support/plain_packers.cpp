#include "tests/support/plain_packers.hpp"

#include <cmath>

#include "constraints/check/overlaps.hpp"
#include "placers/packing/pems/pems.hpp"

namespace quoin::testing {
namespace {

class BitMatrix {
 public:
  explicit BitMatrix(Size size) : size_(size), bits_(size.area()) {}

  /// Outside counts as taken, which makes the walls.
  bool is_taken(Coord x, Coord y) const {
    return x < 0 || y < 0 || x >= size_.width || y >= size_.height || bits_[y * size_.width + x];
  }
  bool can_place(const Rect& box) const {
    for (Coord y = box.bottom; y < box.top; ++y) {
      for (Coord x = box.left; x < box.right; ++x) {
        if (is_taken(x, y)) return false;
      }
    }
    return true;
  }
  void paint(const Rect& box, bool taken) {
    for (Coord y = box.bottom; y < box.top; ++y)
      std::fill_n(bits_.begin() + y * size_.width + box.left, box.width(), taken);
  }
  Coord contact(const Rect& box) const {
    Coord length = 0;
    for (Coord x = box.left; x < box.right; ++x)
      length += Coord{is_taken(x, box.bottom - 1)} + Coord{is_taken(x, box.top)};
    for (Coord y = box.bottom; y < box.top; ++y)
      length += Coord{is_taken(box.left - 1, y)} + Coord{is_taken(box.right, y)};
    return length;
  }

 private:
  Size size_;
  std::vector<bool> bits_;
};

bool place_rest(std::span<const Piece> pieces, Size box, BitMatrix& board) {
  if (pieces.empty()) return true;
  for (int turn = 0; turn < pieces[0].turn_count(); ++turn) {
    for (Coord cell = 0; cell < box.area(); ++cell) {
      const Rect rect = Rect::at({cell % box.width, cell / box.width}, pieces[0].turned(turn));
      if (!board.can_place(rect)) continue;
      board.paint(rect, true);
      if (place_rest(pieces.subspan(1), box, board)) return true;
      board.paint(rect, false);
    }
  }
  return false;
}

/// The degree of `box` in the corner of items `u` and `v`, if that is an action.
std::optional<double> degree_of(const Rect& box, const std::vector<Rect>& items, const Rect& u,
                                const Rect& v) {
  if (gap(box, u, Axis::y) >= 0 || gap(box, v, Axis::x) >= 0) return std::nullopt;
  double nearest = 1e30;
  for (const Rect& item : items) {
    if (overlap(box, item)) return std::nullopt;
    if (&item == &u || &item == &v) continue;
    nearest = std::min(nearest, std::hypot(std::max<Coord>(gap(box, item, Axis::x), 0),
                                           std::max<Coord>(gap(box, item, Axis::y), 0)));
  }
  return 1 - nearest / (static_cast<double>(box.width() + box.height()) / 2);
}

}  // namespace

PackedList plain_pems(const BoxTask& task) {
  PackedList layout = layout_of(opening_of(task));
  std::vector<Rect> placed(task.obstacles.begin(), task.obstacles.end());
  std::vector<bool> is_placed(task.pieces.size());
  BitMatrix board(task.box);
  for (const Rect& obstacle : placed) board.paint(obstacle, true);
  while (true) {
    if (!layout.empty()) {
      board.paint(placed.emplace_back(layout.back().box), true);
      is_placed[layout.back().piece] = true;
    }
    std::tuple<Coord, int, int, Coord, Coord> best_rank{1, 0, 0, 0, 0};
    std::optional<Packed> best;
    for (int piece = 0; piece < std::ssize(task.pieces); ++piece) {
      for (int turn = 0; turn < task.pieces[piece].turn_count() && !is_placed[piece]; ++turn) {
        const Size size = task.pieces[piece].turned(turn);
        for (const Rect& other : placed) {
          for (const Coord x :
               {other.left, other.left - size.width, other.right, other.right - size.width}) {
            for (const Coord y :
                 {other.bottom, other.bottom - size.height, other.top, other.top - size.height}) {
              const Rect box = Rect::at({x, y}, size);
              if (!board.can_place(box)) continue;
              if (const std::tuple rank(-board.contact(box), piece, turn, y, x); rank < best_rank) {
                best_rank = rank;
                best = {piece, box};
              }
            }
          }
        }
      }
    }
    if (!best) return layout;
    layout.push_back(*best);
  }
}

std::optional<double> plain_highest_degree(const BoxTask& task, const PackedList& packed) {
  const auto [width, height] = task.box;
  std::vector<Rect> items{{-1, 0, 0, height},
                          {width, 0, width + 1, height},
                          {0, -1, width, 0},
                          {0, height, width, height + 1}};
  items.insert(items.end(), task.obstacles.begin(), task.obstacles.end());
  for (const Packed& one : packed) items.push_back(one.box);
  std::optional<double> highest;
  for (int piece = 0; piece < std::ssize(task.pieces); ++piece) {
    if (std::ranges::count(packed, piece, &Packed::piece) > 0) continue;
    for (int choice = 0; choice < 4 * task.pieces[piece].turn_count(); ++choice) {
      const Size size = task.pieces[piece].turned(choice / 4);
      for (const Rect& u : items) {
        for (const Rect& v : items) {
          const Rect box = Rect::at({(choice & 1) != 0 ? u.right : u.left - size.width,
                                     (choice & 2) != 0 ? v.top : v.bottom - size.height},
                                    size);
          if (Rect::at({}, task.box).contains(box))
            highest = std::max(highest, degree_of(box, items, u, v));
        }
      }
    }
  }
  return highest;
}

bool fits_by_brute_force(std::span<const Piece> pieces, Size box) {
  BitMatrix board(box);
  return place_rest(pieces, box, board);
}

std::vector<Piece> pieces_of(std::vector<Size> sizes, bool may_turn) {
  std::ranges::stable_sort(sizes, std::greater(), &Size::area);
  std::vector<Piece> pieces(sizes.size());
  std::ranges::transform(sizes, pieces.begin(), [&](Size size) { return Piece{size, may_turn}; });
  return pieces;
}

std::vector<Piece> random_pieces(int count, Coord longest_side, bool may_turn, Random& random) {
  std::vector<Size> sizes(count);
  for (Size& size : sizes)
    size = {random.between(1, longest_side), random.between(1, longest_side)};
  return pieces_of(sizes, may_turn);
}

bool is_legal(const BoxTask& task, const PackedList& layout) {
  std::vector<Rect> boxes(task.obstacles.begin(), task.obstacles.end());
  std::vector<int> uses(task.pieces.size());
  for (const auto& [index, box] : layout) {
    const Piece& piece = task.pieces[index];
    const bool has_its_size =
        box.size() == piece.size || box.size() == piece.turned(piece.turn_count() - 1);
    if (++uses[index] > 1 || !has_its_size || !Rect::at({}, task.box).contains(box)) return false;
    boxes.push_back(box);
  }
  return overlapping_pairs(boxes, 1).empty();
}

}  // namespace quoin::testing
