// The maximal empty rectangles of one bin (Jylänki 2010), for repacking it quickly.
#pragma once

#include <optional>
#include <tuple>

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

class FreeRects {
 public:
  void reset(Size bin) { free_.assign(1, Rect::at({}, bin)); }

  /// The corner of the empty rectangle that suits the piece best. `style` picks among measures.
  std::optional<Rect> find(const Piece& piece, int style) const {
    std::optional<Rect> best;
    std::pair<Coord, Coord> least{unbounded, 0};
    for (const Rect& room : free_) {
      for (int turn = 0; turn < piece.turn_count(); ++turn) {
        const Size size = piece.turned(turn);
        const Size spare{room.width() - size.width, room.height() - size.height};
        if (spare.shorter() < 0) continue;
        const std::pair<Coord, Coord> misfit =
            style == 0   ? std::pair(spare.shorter(), spare.longer())
            : style == 1 ? std::pair(room.bottom + size.height, room.left)
            : style == 2 ? std::pair(room.left + size.width, room.bottom)
                         : std::pair(room.area(), style == 3 ? spare.shorter() : -spare.shorter());
        if (!best || misfit < least)
          std::tie(least, best) = std::pair(misfit, Rect::at(room.low(), size));
      }
    }
    return best;
  }
  static constexpr int style_count = 5;

  void occupy(const Rect& box) {
    parts_.clear();
    std::erase_if(free_, [&](const Rect& room) {
      if (!overlap(room, box)) return false;
      for (const Rect& part : {Rect{room.left, room.bottom, box.left, room.top},
                               Rect{box.right, room.bottom, room.right, room.top},
                               Rect{room.left, room.bottom, room.right, box.bottom},
                               Rect{room.left, box.top, room.right, room.top}}) {
        if (part.has_area()) parts_.push_back(part);
      }
      return true;
    });
    for (auto part = parts_.begin(); part != parts_.end(); ++part) {
      const auto holds = [&](const Rect& other) { return other.contains(*part); };
      if (std::ranges::none_of(free_, holds) && std::none_of(part + 1, parts_.end(), holds))
        free_.push_back(*part);
    }
  }

 private:
  std::vector<Rect> free_;
  std::vector<Rect> parts_;
};

}  // namespace quoin
