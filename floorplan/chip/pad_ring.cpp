#include "floorplan/chip/pad_ring.hpp"

namespace quoin {

const Pad* PadRing::pad(CellId cell) const {
  const auto found = std::ranges::lower_bound(pads, cell, {}, &Pad::cell);
  return found != pads.end() && found->cell == cell ? &*found : nullptr;
}

const PadPort* PadRing::port(TerminalId terminal) const {
  const auto found = std::ranges::lower_bound(ports, terminal, {}, &PadPort::terminal);
  return found != ports.end() && found->terminal == terminal ? &*found : nullptr;
}

Coord PadRing::start(int side) const {
  return outer.low()[along_side(side)] + corner_size[along_side(side)];
}

Coord PadRing::end(int side) const {
  return outer.high()[along_side(side)] - corner_size[along_side(side)];
}

/// As OpenROAD has them: the left side is the bottom with x and y exchanged, and the other two are
/// mirror images.
Orient PadRing::orient(int side) const {
  const Orient low = side % 2 == 1                ? bottom_orient
                     : bottom_orient == Orient::N ? Orient::FW
                                                  : Orient::W;
  return side < 2 ? low : mirrored(low, across(along_side(side)));
}

Rect PadRing::box(int side, Coord at, Size size) const {
  const Axis inward = across(along_side(side));
  Point low;
  low[along_side(side)] = at;
  low[inward] = side < 2 ? outer.low()[inward] : outer.high()[inward] - size.height;
  return Rect::at(low, oriented(size, orient(side)));
}

std::optional<int> PadRing::side_of(const Rect& box) const {
  for (int side = 0; side < 4; ++side) {
    const Axis along = along_side(side);
    const Axis inward = across(along);
    const bool is_flush = side < 2 ? box.low()[inward] == outer.low()[inward]
                                   : box.high()[inward] == outer.high()[inward];
    if (is_flush && box.low()[along] >= start(side) && box.high()[along] <= end(side)) return side;
  }
  return std::nullopt;
}

Rect PadRing::corner_box(int number) const {
  return Rect::at({number % 2 == 0 ? outer.left : end(1), number < 2 ? outer.bottom : end(0)},
                  corner_size);
}

Orient PadRing::orient_of_corner(int number) const {
  const Orient lower = number % 2 == 0 ? corner_orient : mirrored(corner_orient, Axis::x);
  return number < 2 ? lower : mirrored(lower, Axis::y);
}

void PadRing::fit_into(const Rect& die, Coord offset) {
  outer = grown(die, -offset);
  outer.right -= std::max<Coord>(0, end(1) - start(1)) % step;
  outer.top -= std::max<Coord>(0, end(0) - start(0)) % step;
}

}  // namespace quoin
