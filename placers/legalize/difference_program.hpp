// A linear program whose every term compares two variables. Its dual is a min-cost flow, which
// LEMON's network simplex solves exactly and in integers.
#pragma once

#include <vector>

#include "floorplan/geometry/geometry.hpp"

namespace quoin {

class DifferenceProgram {
 public:
  using Weight = std::int64_t;
  /// The variable that is always 0.
  static constexpr int origin = 0;

  int add_variable();
  /// Pays `weight` for each unit by which `to` - `from` falls short of `gap`.
  void keep_apart(int from, int to, Coord gap, Weight weight);
  /// Pays `weight` for each unit by which `to` - `from` differs from `difference`.
  void keep_at(int from, int to, Coord difference, Weight weight);
  /// Pays `weight` for each unit of `variable`. Other terms must keep it from running away.
  void add_cost(int variable, Weight weight);

  /// The values that cost least.
  std::vector<Coord> solve() const;

 private:
  struct Term {
    int from;
    int to;
    Coord gap;
    Weight weight;
  };
  std::vector<Term> terms_;
  std::vector<Weight> costs_{0};
};

}  // namespace quoin
