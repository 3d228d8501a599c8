#include "constraints/overlaps.hpp"

#include <map>

namespace quoin {

// A line sweeps from left to right. The rectangles that it cuts are kept ordered by their bottom
// edge, which works as long as they are disjoint; the ones that are not go to a plain list.
std::vector<std::pair<int, int>> overlapping_pairs(std::span<const Rect> rects, std::size_t most) {
  std::vector<std::pair<Coord, int>> order;
  for (int index = 0; index < std::ssize(rects); ++index) {
    if (rects[index].has_area()) order.emplace_back(rects[index].left, index);
  }
  std::ranges::sort(order);

  std::vector<std::pair<int, int>> pairs;
  std::map<Coord, int> disjoint;
  std::vector<int> offenders;
  for (const auto& entry : order) {
    if (pairs.size() >= most) break;
    const int index = entry.second;
    const Rect& rect = rects[index];
    const auto is_passed = [&](int other) { return rects[other].right <= rect.left; };
    const auto record = [&](int other) { pairs.emplace_back(std::minmax(index, other)); };

    bool is_clear = true;
    auto at = disjoint.lower_bound(rect.bottom);
    if (at != disjoint.begin() && rects[std::prev(at)->second].top > rect.bottom) --at;
    while (at != disjoint.end() && at->first < rect.top) {
      if (is_passed(at->second)) {
        at = disjoint.erase(at);
      } else {
        is_clear = false;
        record((at++)->second);
      }
    }
    std::erase_if(offenders, is_passed);
    for (const int other : offenders) {
      if (overlap(rect, rects[other])) record(other);
    }
    if (is_clear) {
      disjoint.emplace_hint(at, rect.bottom, index);
    } else {
      offenders.push_back(index);
    }
  }
  std::ranges::sort(pairs);
  pairs.resize(std::min(pairs.size(), most));
  return pairs;
}

}  // namespace quoin
