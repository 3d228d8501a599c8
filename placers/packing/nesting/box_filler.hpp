// A depth-first search that covers the lowest, leftmost open point of a box with each shape in
// turn, or gives that gap up as waste. It misses no tiling that it has the steps for.
#pragma once

#include "placers/common/problem.hpp"
#include "placers/common/random.hpp"

namespace quoin {

class BoxFiller {
 public:
  /// With `sideways` it fills from the left instead. Along a box's short side is much the quicker.
  BoxFiller(const Problem& problem, bool sideways);

  /// Of the footprints that may move.
  Area area() const { return area_; }
  /// The greatest length that divides all their edges.
  Coord unit() const { return std::max<Coord>(unit_, 1); }
  /// In nominal seconds so far.
  double work() const;

  /// Gives up after `steps`, or once work() has passed `most_work`.
  std::optional<Placement> fill(const Rect& box, std::int64_t steps, double most_work,
                                Random& random);

 private:
  /// A block in one orientation, as seen from its anchor: the left end of its lowest edge.
  struct Variant {
    Orient orient;
    std::vector<Rect> parts;
    Rect bounds;
    Rect body;
    /// Where the anchor may be.
    Rect range;
    Coord perimeter = 0;
  };
  /// Blocks that can stand in for each other. The first `left` are not placed yet.
  struct Kind {
    std::vector<Variant> variants;
    std::vector<int> blocks;
    double size_rank = 0;
    std::size_t left = 0;
  };
  struct Move {
    double merit;
    Kind* kind;
    const Variant* variant;
    Point anchor;
  };

  Rect seen(const Rect& rect) const { return sideways_ ? rect.transposed() : rect; }
  std::vector<Variant> variants_of(const Problem& problem, int block) const;
  std::optional<Rect> lowest_gap(std::vector<Rect>& taken, Point from) const;
  std::optional<Point> leftmost_fit(const Variant& variant, const Rect& gap,
                                    std::span<const Rect> taken);
  double contact(const Variant& variant, Point anchor, std::span<const Rect> taken) const;
  bool search(std::vector<Rect> taken, Point from, Area spare, int left, Random& random);

  bool sideways_;
  std::vector<Kind> kinds_;
  std::vector<Rect> obstacles_;
  Placement placement_;
  Area area_ = 0;
  Coord unit_ = 0;
  Rect box_;
  double size_weight_ = 0;
  double noise_ = 0;
  std::int64_t steps_left_ = 0;
  double most_work_ = 0;
  std::int64_t comparisons_ = 0;
};

}  // namespace quoin
