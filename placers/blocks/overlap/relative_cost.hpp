// What breaking the relative constraints costs each block, and moves that repair one.
#pragma once

#include "placers/common/problem.hpp"
#include "placers/common/random.hpp"

namespace quoin {

class RelativeCost {
 public:
  /// A block, and the same with its halo.
  struct Boxes {
    Rect inner;
    Rect outer;
  };
  /// How far a constraint is from holding, and in how many places it is broken.
  struct Deviation {
    Coord length = 0;
    int breaks = 0;

    void add(Coord off) {
      length += off;
      breaks += off > 0 ? 1 : 0;
    }
  };
  struct Totals {
    Deviation hard;
    Deviation soft;
  };

  RelativeCost(const Problem& problem, double mean_node_weight);

  bool binds(int block) const { return !constraints_of_[block].empty(); }
  void move(int block, const Boxes& to) { boxes_[block] = to; }
  /// `price` is that of a unit of overlap, and `penalty` the area that each break counts as.
  void set_prices(double price, double penalty);

  /// What the constraints of `block` would cost with it at `at`.
  double cost(int block, const Boxes& at);

  /// Broken constraints become dearer by the share `rise`, and all weights fade. Their free blocks
  /// are added to `violators`.
  Totals reweigh(double rise, double fade, std::vector<int>& violators);

  const RelativeConstraint& random_constraint(int block, Random& random) const {
    return constraints()[random.pick(constraints_of_[block])];
  }
  /// A footprint for `block`, near `at`, that would suit the constraint better. It may have another
  /// size.
  Rect repaired(const RelativeConstraint& constraint, int block, const Boxes& at,
                Random& random) const;

 private:
  const std::vector<RelativeConstraint>& constraints() const {
    return problem_->limits.relative_constraints;
  }
  Deviation deviation(const relative::Level& level, BlockList blocks);
  Deviation deviation(const relative::Mirror& mirror, BlockList blocks);
  Deviation deviation(const relative::Near& near, BlockList blocks);
  Deviation deviation(const relative::Far& far, BlockList blocks);
  Deviation deviation(const relative::Joined& joined, BlockList blocks);
  Deviation deviation(const relative::SameSize& same, BlockList blocks);
  Deviation deviation(const relative::OnEdge& edge, BlockList blocks);
  Deviation deviation(const relative::Array& array, BlockList blocks);
  Deviation deviation(const RelativeConstraint& constraint);
  Deviation spread_of_scratch(Coord tolerance, Coord divisor);
  Coord middle_of_two(BlockList blocks, std::size_t first, Axis axis) const;

  const Problem* problem_;
  double mean_side_;
  double most_soft_price_;
  double price_ = 0;
  double penalty_ = 0;
  std::vector<std::vector<int>> constraints_of_;
  std::vector<Boxes> boxes_;
  std::vector<double> weights_;
  std::vector<Coord> scratch_;
};

}  // namespace quoin
