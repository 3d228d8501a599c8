#include "constraints/check/overlaps.hpp"

#include <bit>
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

bool stack_cleanly(std::span<const Rect> rects, Coord width) {
  if (width > 16 * std::ssize(rects)) return false;
  // The top of the pile changes only at the marked columns, and only there is it stored.
  std::vector<Coord> tops(width + 1, -unbounded);
  std::vector<std::uint64_t> marks(width / 64 + 1);
  const auto mark = [&](Coord column, Coord top) {
    marks[column / 64] |= std::uint64_t{1} << column % 64;
    tops[column] = top;
  };
  mark(0, -unbounded);
  for (const Rect& rect : rects) {
    if (rect.left < 0 || rect.right > width || !rect.has_area()) return false;
    Coord word = rect.left / 64;
    std::uint64_t bits = marks[word] & ~std::uint64_t{0} >> (63 - rect.left % 64);
    while (bits == 0) bits = marks[--word];
    Coord top = tops[64 * word + 63 - std::countl_zero(bits)];
    if (top > rect.bottom) return false;
    for (word = rect.left / 64; word <= rect.right / 64; ++word) {
      bits = marks[word];
      if (word == rect.left / 64) bits &= ~std::uint64_t{0} << rect.left % 64;
      if (word == rect.right / 64) bits &= ~std::uint64_t{0} >> (63 - rect.right % 64);
      for (marks[word] ^= bits; bits != 0; bits &= bits - 1) {
        const Coord column = 64 * word + std::countr_zero(bits);
        top = tops[column];
        if (top > rect.bottom && column < rect.right) return false;
      }
    }
    mark(rect.left, rect.top);
    mark(rect.right, top);
  }
  return true;
}

}  // namespace quoin
