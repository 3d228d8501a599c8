#include "placers/packing/segments/segments.hpp"

namespace quoin {

PackedList pack_borders_first(const BoxTask& task) {
  const Rect whole = Rect::at({}, task.box);
  std::vector<Rect> taken(task.obstacles.begin(), task.obstacles.end());
  std::vector<bool> is_packed(task.pieces.size());
  PackedList layout;
  // Puts the largest piece that fits with one corner at `at`, opening in direction `way`.
  const auto put = [&](Point at, Point way) -> std::optional<Rect> {
    for (int piece = 0; piece < std::ssize(task.pieces); ++piece) {
      for (int turn = 0; turn < task.pieces[piece].turn_count() && !is_packed[piece]; ++turn) {
        const Size size = task.pieces[piece].turned(turn);
        const Rect box = hull(Rect::at(at, {}),
                              Rect::at(at + Point{way.x * size.width, way.y * size.height}, {}));
        if (!whole.contains(box) ||
            std::any_of(taken.rbegin(), taken.rend(),
                        [&](const Rect& other) { return overlap(box, other); }))
          continue;
        is_packed[piece] = true;
        layout.push_back({piece, taken.emplace_back(box)});
        return box;
      }
    }
    return std::nullopt;
  };

  struct Border {
    Point start;
    Point way;
    Axis along;
  };
  std::array borders{
      Border{whole.low(), {1, 1}, Axis::x}, Border{{whole.right, 0}, {-1, 1}, Axis::y},
      Border{whole.high(), {-1, -1}, Axis::x}, Border{{0, whole.top}, {1, -1}, Axis::y}};
  const auto advance = [&](Border& border) {
    const std::optional<Rect> box = put(border.start, border.way);
    if (box) border.start[border.along] += border.way[border.along] * box->size()[border.along];
    return box.has_value();
  };
  for (Border& border : borders) advance(border);
  for (Border& border : borders) {
    while (advance(border)) continue;
  }

  std::vector<Piece> rest;
  std::vector<int> originals;
  for (int piece = 0; piece < std::ssize(task.pieces); ++piece) {
    if (is_packed[piece]) continue;
    rest.push_back(task.pieces[piece]);
    originals.push_back(piece);
  }
  for (const auto& [piece, box] : pack_by_segments({rest, task.box, taken}))
    layout.push_back({originals[piece], box});
  return layout;
}

}  // namespace quoin
