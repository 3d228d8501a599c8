#include "placers/blocks/sequence_pair/sequence_pair.hpp"

#include <list>
#include <map>
#include <numeric>

namespace quoin {
namespace {

/// Beyond this, comparing all pairs of boxes takes too long.
constexpr int most_compared_boxes = 2000;

/// As `staircase_order`, with less care for overlaps. A line sweeps to the right, and each box that
/// it meets goes just before the one above it on that line.
std::vector<int> swept_order(const std::vector<Rect>& boxes) {
  std::vector<int> by_left(boxes.size());
  std::iota(by_left.begin(), by_left.end(), 0);
  std::ranges::stable_sort(by_left, {}, [&](int box) { return boxes[box].left; });
  std::list<int> order;
  std::multimap<double, std::list<int>::iterator> by_height;
  for (const int box : by_left) {
    const double height = boxes[box].center().y;
    auto above = by_height.upper_bound(height);
    while (above != by_height.end() && boxes[*above->second].right <= boxes[box].left)
      above = by_height.erase(above);
    by_height.emplace(height,
                      order.insert(above == by_height.end() ? order.end() : above->second, box));
  }
  return {order.begin(), order.end()};
}

/// An order in which a box comes before every box whose upper right corner is beyond its lower
/// left one. Disjoint boxes always have one; overlapping boxes get the nearest to it.
std::vector<int> staircase_order(const std::vector<Rect>& boxes) {
  const int count = static_cast<int>(boxes.size());
  if (count > most_compared_boxes) return swept_order(boxes);
  const auto precedes = [&](int a, int b) {
    return a != b && boxes[a].left < boxes[b].right && boxes[a].bottom < boxes[b].top;
  };
  std::vector<int> waiting_for(count);
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < count; ++b) waiting_for[b] += precedes(a, b) ? 1 : 0;
  }
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (auto next = order.begin(); next != order.end(); ++next) {
    std::iter_swap(next, std::ranges::min_element(next, order.end(), {}, [&](int box) {
                     return std::pair(waiting_for[box], boxes[box].left + boxes[box].bottom);
                   }));
    for (auto later = next + 1; later != order.end(); ++later)
      waiting_for[*later] -= precedes(*next, *later) ? 1 : 0;
  }
  return order;
}

}  // namespace

SequencePair::SequencePair(const Shapes& shapes, Random& random, int rows) {
  const int count = shapes.size();
  std::vector<int> blocks(count);
  std::iota(blocks.begin(), blocks.end(), 0);
  random.shuffle(blocks);
  const int row_size =
      static_cast<int>(std::ceil(rows > 0 ? 1.0 * count / rows : std::sqrt(count)));
  for (int step = 0; step < count; ++step) {
    const int in_rows_above = std::max(0, count - (step / row_size + 1) * row_size);
    slots_.push_back(
        {shapes.first_pose(blocks[step]), blocks[step], 1 + in_rows_above + step % row_size});
  }
  index_steps();
}

SequencePair::SequencePair(const Problem& problem, const Shapes& shapes,
                           const Placement& placement) {
  std::vector<Rect> boxes;
  std::vector<Rect> upside_down;
  for (int block = 0; block < problem.size(); ++block) {
    const Rect box = boxes.emplace_back(problem.footprint(block, placement));
    upside_down.push_back({box.left, -box.top, box.right, -box.bottom});
  }
  std::vector<int> rank_of(boxes.size());
  int rank = 0;
  for (const int block : staircase_order(upside_down)) rank_of[block] = ++rank;
  for (const int block : staircase_order(boxes)) {
    slots_.push_back({shapes.pose_of(block, placement.blocks[block]), block, rank_of[block]});
  }
  index_steps();
}

int SequencePair::move_beside(int step, int neighbour, const Pose& pose, bool after_in_a,
                              bool after_in_b) {
  if (step == neighbour) return set_pose(step, pose);
  moved_many_ = true;
  const auto beside = [](int from, int other, bool after) {
    return other + (after ? 1 : 0) - (from < other ? 1 : 0);
  };
  const int old_rank = slots_[step].rank;
  const int new_rank = beside(old_rank, slots_[neighbour].rank, after_in_a);
  const int new_step = beside(step, neighbour, after_in_b);

  slots_.swap(backup_);
  int first = std::min(step, new_step);
  for (int at = size() - 1; at >= 0; --at) {
    const int rank = backup_[at].rank;
    const int shift = static_cast<int>(rank >= new_rank) - static_cast<int>(rank > old_rank) -
                      static_cast<int>(rank == new_rank && rank > old_rank);
    slots_[at] = backup_[at];
    slots_[at].rank = rank + shift;
    if (shift != 0) first = std::min(first, at);
  }
  const Slot moved{pose, slots_[step].block, new_rank};
  const auto begin = slots_.begin();
  if (step < new_step) {
    std::copy(begin + step + 1, begin + new_step + 1, begin + step);
  } else {
    std::copy_backward(begin + new_step, begin + step, begin + step + 1);
  }
  slots_[new_step] = moved;
  return first;
}

void SequencePair::keep() {
  if (moved_many_) return index_steps();
  for (const int step : touched_) step_of_[slots_[step].block] = step;
}

void SequencePair::index_steps() {
  step_of_.resize(slots_.size());
  backup_.resize(slots_.size());
  for (int step = 0; step < size(); ++step) step_of_[slots_[step].block] = step;
}

}  // namespace quoin
