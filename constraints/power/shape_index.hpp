// Finds the boxes near a given one, among many that may be as long as the chip.
#pragma once

#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin::power {

class ShapeIndex {
 public:
  /// `area` is cut into `lines` by `lines` bins. Those at its edges reach out for ever.
  ShapeIndex(const Rect& area, int lines)
      : origin_(area.low()),
        bin_{1 + area.width() / lines, 1 + area.height() / lines},
        lines_(lines) {}

  void add(int id, const Rect& box) {
    if (bins_.empty()) bins_.resize(static_cast<std::size_t>(lines_) * lines_);
    for_each_bin(box, [&](std::size_t bin) { bins_[bin].push_back({id, box}); });
  }

  /// Calls visit(id) once for each box that overlaps or touches this one, in no order.
  void for_each_touching(const Rect& box, auto visit) const {
    if (bins_.empty()) return;
    for_each_bin(box, [&](std::size_t bin) {
      for (const auto& [id, own] : bins_[bin]) {
        // Of the bins that both are in, one has the corner of what they share.
        const Rect shared = intersection(own, box);
        if (!shared.is_inverted() &&
            bin_at(line_of(shared.left, Axis::x), line_of(shared.bottom, Axis::y)) == bin)
          visit(id);
      }
    });
  }

  /// The same in rising order.
  std::vector<int> touching(const Rect& box) const {
    std::vector<int> ids;
    for_each_touching(box, [&](int id) { ids.push_back(id); });
    std::ranges::sort(ids);
    return ids;
  }

 private:
  struct Entry {
    int id;
    Rect box;
  };

  int line_of(Coord at, Axis axis) const {
    return lines_ == 1 ? 0
                       : static_cast<int>(
                             std::clamp<Coord>((at - origin_[axis]) / bin_[axis], 0, lines_ - 1));
  }
  std::size_t bin_at(int column, int row) const {
    return static_cast<std::size_t>(row) * lines_ + column;
  }

  void for_each_bin(const Rect& box, auto visit) const {
    const int first = line_of(box.left, Axis::x);
    const int last = line_of(box.right, Axis::x);
    for (int row = line_of(box.bottom, Axis::y), top = line_of(box.top, Axis::y); row <= top;
         ++row) {
      for (int column = first; column <= last; ++column) visit(bin_at(column, row));
    }
  }

  Point origin_;
  Size bin_;
  int lines_;
  std::vector<std::vector<Entry>> bins_;
};

}  // namespace quoin::power
