// A partial packing with its list of corner-occupying actions (Chen and Huang 2007, section 3).
// The list is kept by corner, so a placement touches only the corners near it, and pieces of equal
// size share their actions. Neither changes which action is chosen.
#pragma once

#include <memory>
#include <optional>

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

class Configuration {
 public:
  struct Action {
    int kind = 0;
    Rect box;
    double degree = 0;

    /// The paper's tie rule: nearer to the lower left corner of the container.
    Area remoteness() const { return box.left * box.left + box.bottom * box.bottom; }
  };

  explicit Configuration(const BoxTask& task);

  /// The whole list, in its order.
  std::vector<Action> actions() const;
  /// Highest degree first. Nothing in a final configuration.
  std::optional<Action> best_action();
  void apply(const Action& action);

  const PackedList& layout() const { return layout_; }

  double work() const { return 4e-9 * static_cast<double>(operations_); }

 private:
  /// A piece in one turn, with its squared distance to the nearest item but the corner's two.
  struct Entry {
    int kind;
    std::int32_t width;
    std::int32_t height;
    double gap_squared;

    double looseness() const;
  };
  /// Where a vertical side of one item and a horizontal side of another meet, or would if longer.
  struct Corner {
    Point at;
    /// 1 or -1 in each axis: the way that it opens.
    Point way;
    std::vector<Entry> entries;
    /// The largest width, height and squared gap among the entries.
    Size reach;
    double widest_gap = 0;
    int best = -1;

    /// A rectangle as seen with the corner at the origin, opening up and to the right.
    Rect seen(const Rect& rect) const;
    Action action(const Entry& entry) const;
  };

  void add_item(const Rect& box);
  void add_corner(int beside, int beneath, Point way, std::span<const int> near);
  void update(Corner& corner, const Rect& box, int spent_kind);

  std::shared_ptr<const std::vector<Kind>> kinds_;
  std::vector<int> used_;

  Coord longest_side_ = 0;
  /// The four walls, the obstacles and the packed pieces.
  std::vector<Rect> items_;
  std::vector<Corner> corners_;
  PackedList layout_;
  std::int64_t operations_ = 0;
};

}  // namespace quoin
