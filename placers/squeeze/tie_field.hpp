// What breaking the ties costs each block, and where a block could go to mend one.
#pragma once

#include "placers/problem.hpp"
#include "placers/search/random.hpp"

namespace quoin {

class TieField {
 public:
  /// A block, and the same with its halo.
  struct Boxes {
    Rect inner;
    Rect outer;
  };
  /// How far a tie is from holding, and in how many places it is broken.
  struct Strain {
    Coord length = 0;
    int breaks = 0;

    void add(Coord off) {
      length += off;
      breaks += off > 0 ? 1 : 0;
    }
  };
  struct Totals {
    Strain hard;
    Strain soft;
  };

  TieField(const Problem& problem, double mean_pull);

  bool binds(int block) const { return !ties_of_[block].empty(); }
  void move(int block, const Boxes& to) { boxes_[block] = to; }
  /// `price` is that of a unit of overlap, and `toll` the area that each break counts as.
  void set_prices(double price, double toll);

  /// What the ties of `block` would cost with it at `at`.
  double cost(int block, const Boxes& at);

  /// Broken ties become dearer by the share `rise`, and all weights fade. Their free blocks are
  /// added to `tangled`.
  Totals reweigh(double rise, double fade, std::vector<int>& tangled);

  const Tie& random_tie(int block, Random& random) const {
    return ties()[random.pick(ties_of_[block])];
  }
  /// A footprint for `block`, near `at`, that would suit the tie better. It may have another size.
  Rect mended(const Tie& tie, int block, const Boxes& at, Random& random) const;

 private:
  const std::vector<Tie>& ties() const { return problem_->limits.ties; }
  Strain strain(const tie::Level& level, BlockList blocks);
  Strain strain(const tie::Mirror& mirror, BlockList blocks);
  Strain strain(const tie::Near& near, BlockList blocks);
  Strain strain(const tie::Joined& joined, BlockList blocks);
  Strain strain(const tie::SameSize& same, BlockList blocks);
  Strain strain(const tie::OnEdge& edge, BlockList blocks);
  Strain strain(const Tie& tie);
  Strain spread_of_scratch(Coord tolerance, Coord divisor);
  Coord middle_of_two(BlockList blocks, std::size_t first, Axis axis) const;

  const Problem* problem_;
  double mean_side_;
  double most_soft_price_;
  double price_ = 0;
  double toll_ = 0;
  std::vector<std::vector<int>> ties_of_;
  std::vector<Boxes> boxes_;
  std::vector<double> weights_;
  std::vector<Coord> scratch_;
};

}  // namespace quoin
