// The job that every constructive packer does: fill one box as fully as it can.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "placers/common/budget.hpp"

namespace quoin {

/// A rectangle with some area.
struct Piece {
  Size size;
  bool may_turn = false;

  int turn_count() const { return may_turn && size.width != size.height ? 2 : 1; }
  Size turned(int turn) const { return turn == 0 ? size : size.turned(); }
  bool fits_in(Size box) const {
    return size.fits_in(box) || (may_turn && size.turned().fits_in(box));
  }
  friend bool operator==(const Piece&, const Piece&) = default;
};

struct BoxTask {
  /// Largest first.
  std::span<const Piece> pieces;
  Size box;
  /// Disjoint, and inside the box.
  std::span<const Rect> obstacles;
};

struct Packed {
  int piece = 0;
  Rect box;
  friend bool operator==(const Packed&, const Packed&) = default;
};

using PackedList = std::vector<Packed>;

inline Area area_of(const PackedList& layout) {
  Area total = 0;
  for (const Packed& packed : layout) total += packed.box.area();
  return total;
}

inline Size extent_of(const PackedList& layout) {
  Rect all;
  for (const Packed& packed : layout) all = hull(all, packed.box);
  return all.size();
}

struct Filling {
  /// In the order of packing.
  PackedList layout;
  /// In nominal seconds.
  double work = 0;
  std::int64_t evaluations = 1;
};

/// Stops early, with what it has, when the budget expires.
using BoxPacker = std::function<Filling(const BoxTask&, const Budget&)>;

/// Pieces of one size and freedom to turn, which a packer need try only once.
struct Kind {
  Piece piece;
  std::vector<int> members;
};

/// In order of their first member.
std::vector<Kind> kinds_of(std::span<const Piece> pieces);

}  // namespace quoin
