#include "placers/packing/segments/segments.hpp"

#include <numeric>
#include <queue>
#include <utility>

#include "placers/common/hot.hpp"
#include "placers/common/layered_bitset.hpp"
namespace quoin {
namespace {

/// The pieces in both turns, by width and then height.
class Stock {
 public:
  struct Entry {
    std::int32_t width;
    std::int32_t height;
    int piece;
  };

  explicit Stock(std::span<const Piece> pieces)
      : entries_(sorted_entries(pieces)),
        is_taken_(pieces.size()),
        storage_(Bits::words_for(key_count())),
        bits_(storage_.data(), key_count()) {
    for (int key = 0; key < key_count(); ++key) bits_.insert(key);
    if (const Coord widest = entries_.back().width; widest <= 4 * key_count()) {
      last_key_.resize(widest + 1);
      for (int key = 0; key < key_count() - 1; ++key) last_key_[entries_[key].width] = key;
      std::inclusive_scan(last_key_.begin(), last_key_.end(), last_key_.begin(), std::ranges::max);
    }
  }

  /// The key just past the entries that are at most `width` wide.
  int key_past(Coord width) const {
    if (!last_key_.empty())
      return 1 + last_key_[std::clamp<Coord>(width, 0, std::ssize(last_key_) - 1)];
    return static_cast<int>(
        std::ranges::upper_bound(entries_, std::max<Coord>(width, 0), {}, &Entry::width) -
        entries_.begin());
  }
  /// The last entry before `key` that is still to be had, or 0. Headroom never grows again, so
  /// what is too tall now is dropped for good.
  int best_before(int key, Coord headroom) {
    while ((key = static_cast<int>(bits_.before(key))) > 0 &&
           (entries_[key].height > headroom || is_taken_[entries_[key].piece]))
      bits_.erase(key);
    return key;
  }
  Coord narrowest() {
    int key = 0;
    while ((key = static_cast<int>(bits_.after(0))) < key_count() - 1 &&
           is_taken_[entries_[key].piece])
      bits_.erase(key);
    return key < key_count() - 1 ? entries_[key].width : 0;
  }
  const Entry& operator[](int key) const { return entries_[key]; }
  void take(int key) {
    is_taken_[entries_[key].piece] = true;
    bits_.erase(key);
  }

 private:
  using Bits = LayeredBitset<5>;
  /// Key 0 and the last key are sentinels.
  int key_count() const { return static_cast<int>(entries_.size()) + 1; }

  static std::vector<Entry> sorted_entries(std::span<const Piece> pieces) {
    std::vector<Entry> entries{{0, 0, 0}};
    entries.reserve(2 * pieces.size() + 1);
    Coord longest = 0;
    for (int index = 0; const Piece& piece : pieces) {
      for (int turn = 0; turn < piece.turn_count(); ++turn) {
        entries.push_back({static_cast<std::int32_t>(piece.turned(turn).width),
                           static_cast<std::int32_t>(piece.turned(turn).height), index});
      }
      longest = std::max(longest, piece.size.longer());
      ++index;
    }
    if (longest > std::ssize(entries)) {
      std::ranges::stable_sort(
          entries, {}, [](const Entry& entry) { return std::pair(entry.width, entry.height); });
      return entries;
    }
    // Many pieces of few sizes: two counting passes are several times faster.
    std::vector<Entry> other(entries.size());
    for (const auto side : {&Entry::height, &Entry::width}) {
      std::vector<int> next(longest + 2);
      for (const Entry& entry : entries) ++next[entry.*side + 1];
      std::partial_sum(next.begin(), next.end(), next.begin());
      for (const Entry& entry : entries) other[next[entry.*side]++] = entry;
      entries.swap(other);
    }
    return entries;
  }

  std::vector<Entry> entries_;
  std::vector<bool> is_taken_;
  std::vector<std::uint64_t> storage_;
  Bits bits_;
  std::vector<int> last_key_;
};

class Sweep {
 public:
  explicit Sweep(const BoxTask& task)
      : task_(task), stock_(task.pieces), obstacles_(task.obstacles.begin(), task.obstacles.end()) {
    std::ranges::stable_sort(obstacles_, std::greater(), &Rect::bottom);
    segments_ = {{0, 0, unbounded, 2, 2},
                 {task.box.width, task.box.width, unbounded, 2, 2},
                 {0, task.box.width, 0, 0, 1}};
    enqueue(2);
    layout_.reserve(task.pieces.size());
  }

  QUOIN_HOT PackedList run() {
    while (!queue_.empty() && layout_.size() < task_.pieces.size()) {
      const auto level = static_cast<Coord>(queue_.top() >> 64);
      const auto index = static_cast<int>(static_cast<std::uint32_t>(queue_.top()));
      if (level >= task_.box.height) break;
      if (!obstacles_.empty() && obstacles_.back().bottom <= level) {
        absorb_obstacle();
        continue;
      }
      queue_.pop();
      // Entries of segments that have since changed are left in the queue.
      if (segments_[index].level != level) continue;
      for (int rest = index; rest >= 0;) rest = serve(rest);
    }
    return std::move(layout_);
  }

 private:
  /// A free stretch at one level. Segments 0 and 1 are the walls.
  struct Segment {
    Coord left;
    Coord right;
    Coord level;
    int before;
    int after;
  };
  /// Level, left end and segment in one number, which compares without a branch.
  using Turn = __uint128_t;

  /// Puts a piece on the lowest segment, or gives it up. Returns what is left of it, or -1.
  int serve(int index) {
    const Segment segment = segments_[index];
    const Coord width = segment.right - segment.left;
    const Coord headroom = task_.box.height - segment.level;
    const bool leans_left = segments_[segment.before].level >= segments_[segment.after].level;
    int key = stock_.best_before(stock_.key_past(width), headroom);
    if (key > 0 && stock_[key].width < width && width - stock_[key].width < narrowest_) {
      narrowest_ = stock_.narrowest();
      const int narrower = stock_.best_before(stock_.key_past(width - narrowest_), headroom);
      key = narrower > 0 ? narrower : key;
    }
    for (int tries = 0; key > 0 && tries < 200; ++tries, key = stock_.best_before(key, headroom)) {
      const Size size{stock_[key].width, stock_[key].height};
      const Coord spare = width - size.width;
      for (const Coord inset : {leans_left ? 0 : spare, leans_left ? spare : 0, spare / 2}) {
        const Rect box = Rect::at({segment.left + inset, segment.level}, size);
        if (!is_clear(box)) continue;
        layout_.push_back({stock_[key].piece, box});
        stock_.take(key);
        return lift(index, box.left, box.right, box.top);
      }
    }
    Coord next = std::min(segments_[segment.before].level, segments_[segment.after].level);
    for (const Rect& obstacle : obstacles_) {
      if (obstacle.left < segment.right && segment.left < obstacle.right)
        next = std::min(next, obstacle.bottom);
    }
    return lift(index, segment.left, segment.right, std::min(next, task_.box.height));
  }

  bool is_clear(const Rect& box) const {
    for (auto obstacle = obstacles_.rbegin();
         obstacle != obstacles_.rend() && obstacle->bottom < box.top; ++obstacle) {
      if (overlap(*obstacle, box)) return false;
    }
    return true;
  }

  /// Cuts a segment in two at `x`, and returns the right part.
  int split(int index, Coord x) {
    int added = static_cast<int>(segments_.size());
    if (unused_.empty()) {
      segments_.emplace_back();
    } else {
      added = unused_.back();
      unused_.pop_back();
    }
    Segment& segment = segments_[index];
    segments_[added] = {x, segment.right, segment.level, index, segment.after};
    segments_[segment.after].before = added;
    segment.right = x;
    segment.after = added;
    return added;
  }

  void absorb_next(int index) {
    const int gone = segments_[index].after;
    segments_[index].right = segments_[gone].right;
    segments_[index].after = segments_[gone].after;
    segments_[segments_[gone].after].before = index;
    segments_[gone].level = -1;
    unused_.push_back(gone);
  }

  void enqueue(int index) {
    queue_.push(static_cast<Turn>(segments_[index].level) << 64 |
                static_cast<Turn>(segments_[index].left) << 32 | static_cast<Turn>(index));
  }

  /// Raises part of a segment. Returns a part that stays low, and queues any other.
  int lift(int index, Coord from, Coord to, Coord level) {
    int low_part = -1;
    if (from > segments_[index].left) low_part = std::exchange(index, split(index, from));
    if (to < segments_[index].right) {
      const int right_part = split(index, to);
      low_part < 0 ? void(low_part = right_part) : enqueue(right_part);
    }
    segments_[index].level = level;
    if (segments_[segments_[index].after].level == level) absorb_next(index);
    const int before = segments_[index].before;
    segments_[before].level == level ? absorb_next(before) : enqueue(index);
    return low_part;
  }

  /// The sweep has reached a forbidden zone, which from here on is like a packed piece.
  void absorb_obstacle() {
    const Rect obstacle = obstacles_.back();
    obstacles_.pop_back();
    for (Coord x = obstacle.left; x < obstacle.right;) {
      int index = segments_[0].after;
      while (segments_[index].right <= x) index = segments_[index].after;
      const Coord to = std::min(segments_[index].right, obstacle.right);
      if (segments_[index].level < obstacle.top) {
        if (const int low_part = lift(index, x, to, obstacle.top); low_part >= 0) enqueue(low_part);
      }
      x = to;
    }
  }

  const BoxTask& task_;
  Stock stock_;
  Coord narrowest_ = stock_.narrowest();
  /// Those that the sweep has not reached, the lowest last.
  std::vector<Rect> obstacles_;
  std::vector<Segment> segments_;
  std::vector<int> unused_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> queue_;
  PackedList layout_;
};

}  // namespace

PackedList pack_by_segments(const BoxTask& task) {
  return task.pieces.empty() || task.box.shorter() <= 0 ? PackedList{} : Sweep(task).run();
}

}  // namespace quoin
