#include "placers/packing/exact/stacking.hpp"

namespace quoin {
namespace {

/// One piece, or several that are known to lie together.
struct Part {
  Rect box;
  /// Relative to the part's bottom.
  PackedList members;
  int first_strip = 0;
  int end_strip = 0;
  /// A part to the left whose side this one must lie along, or -1.
  int beside = -1;
  /// An identical part that goes first, or -1.
  int twin = -1;
  Coord y = -1;
};

class Stacker {
 public:
  Stacker(const PackedList& spans, Size box, NodeMeter& batch)
      : box_(box), meter_(batch), edges_{0, box.width} {
    for (const Packed& span : spans) {
      parts_.push_back({span.box, {span}});
      edges_.insert(edges_.end(), {span.box.left, span.box.right});
    }
    std::ranges::sort(edges_);
    edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());
    spare_.assign(edges_.size() - 1, box.height);
    heights_.assign(spare_.size(), 0);
    for (const Part& part : parts_) {
      for (int strip = strip_at(part.box.left); strip < strip_at(part.box.right); ++strip)
        spare_[strip] -= part.box.height();
    }
  }

  std::optional<PackedList> solve(bool infers) {
    while (infers && compose()) continue;
    starting_at_.resize(spare_.size());
    for (int index = 0; index < std::ssize(parts_); ++index) {
      Part& part = parts_[index];
      part.first_strip = strip_at(part.box.left);
      part.end_strip = strip_at(part.box.right);
      for (const int other : starting_at_[part.first_strip])
        part.twin = parts_[other].box == part.box ? other : part.twin;
      starting_at_[part.first_strip].push_back(index);
      if (const std::vector<int> ending = bordering(part.first_strip, &Rect::right);
          infers && ending.size() == 1)
        part.beside = ending[0];
    }
    if (!fill(0, 0, static_cast<int>(parts_.size()))) return std::nullopt;
    PackedList layout;
    for (const Part& part : parts_) {
      for (const Packed& member : part.members)
        layout.push_back({member.piece, member.box.moved(Axis::y, part.y)});
    }
    return layout;
  }

 private:
  int strip_at(Coord x) const {
    return static_cast<int>(std::ranges::lower_bound(edges_, x) - edges_.begin());
  }

  /// The parts with that side on an inner edge. None unless the strips on both sides are full, for
  /// only then must the parts that end there border the parts that start there.
  std::vector<int> bordering(int edge, Coord Rect::*side) const {
    std::vector<int> found;
    if (edge == 0 || edge >= std::ssize(spare_) || spare_[edge - 1] > 0 || spare_[edge] > 0)
      return found;
    for (int index = 0; index < std::ssize(parts_); ++index) {
      if (parts_[index].box.*side == edges_[edge]) found.push_back(index);
    }
    return found;
  }

  void merge(int kept, int other, Coord lift) {
    for (const Packed& member : parts_[other].members)
      parts_[kept].members.push_back({member.piece, member.box.moved(Axis::y, lift)});
    parts_[kept].box = hull(parts_[kept].box, parts_[other].box.moved(Axis::y, lift));
    parts_.erase(parts_.begin() + other);
  }

  /// Joins two parts that face only each other, or two of one width that together face just one.
  bool compose() {
    for (int edge = 1; edge < std::ssize(spare_); ++edge) {
      const std::vector<int> ending = bordering(edge, &Rect::right);
      const std::vector<int> starting = bordering(edge, &Rect::left);
      const std::vector<int>& pair = ending.size() == 1 ? starting : ending;
      if (ending.size() == 1 && starting.size() == 1) {
        merge(ending[0], starting[0], 0);
        return true;
      }
      if (ending.size() + starting.size() == 3 && pair.size() == 2 &&
          parts_[pair[0]].box.width() == parts_[pair[1]].box.width()) {
        merge(pair[0], pair[1], parts_[pair[0]].box.height());
        return true;
      }
    }
    return false;
  }

  bool may_start(const Part& part, Coord level) const {
    if (part.y >= 0 || (part.twin >= 0 && parts_[part.twin].y < 0)) return false;
    if (part.beside >= 0) {
      const Part& other = parts_[part.beside];
      if (other.y < 0 || level + part.box.height() > other.y + other.box.height()) return false;
    }
    return std::all_of(&heights_[part.first_strip], heights_.data() + part.end_strip,
                       [level](Coord height) { return height == level; });
  }

  void set_level(const Part& part, Coord level) {
    std::fill(&heights_[part.first_strip], heights_.data() + part.end_strip, level);
  }

  /// Strips before `strip` that are still at `level` have been given to empty space.
  bool fill(Coord level, int strip, int parts_left) {
    if (parts_left == 0) return true;
    if (!meter_.admit()) return false;
    for (; strip < std::ssize(heights_); ++strip) {
      if (heights_[strip] != level) continue;
      for (const int index : starting_at_[strip]) {
        Part& part = parts_[index];
        if (!may_start(part, level)) continue;
        part.y = level;
        set_level(part, level + part.box.height());
        if (fill(level, part.end_strip, parts_left - 1)) return true;
        set_level(part, level);
        part.y = -1;
      }
      if (spare_[strip] == 0) return false;
    }
    return rise(level, parts_left);
  }

  bool rise(Coord level, int parts_left) {
    Coord next = box_.height;
    for (const Coord height : heights_) next = height > level ? std::min(next, height) : next;
    std::vector<int> raised;
    for (int strip = 0; strip < std::ssize(heights_); ++strip) {
      if (heights_[strip] != level) continue;
      if (spare_[strip] < next - level) return false;
      raised.push_back(strip);
    }
    const auto move = [&](Coord by) {
      for (const int strip : raised) {
        heights_[strip] += by;
        spare_[strip] -= by;
      }
    };
    move(next - level);
    if (next < box_.height && fill(next, 0, parts_left)) return true;
    move(level - next);
    return false;
  }

  Size box_;
  NodeMeter& meter_;
  std::vector<Part> parts_;
  std::vector<Coord> edges_;
  /// For each strip: the empty space still to come, the height filled, and the parts that start.
  std::vector<Coord> spare_;
  std::vector<Coord> heights_;
  std::vector<std::vector<int>> starting_at_;
};

}  // namespace

std::optional<PackedList> stack(const PackedList& spans, Size box, bool infers, NodeMeter& batch) {
  return Stacker(spans, box, batch).solve(infers);
}

}  // namespace quoin
