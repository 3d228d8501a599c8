// One annealing chain that looks for the least area, or for any packing that fits the outline.
#pragma once

#include "placers/blocks/sequence_pair/record.hpp"
#include "placers/common/budget.hpp"

namespace quoin {

/// Makes a random move of the kinds that help area. Returns the first step that it changed.
int make_area_move(SequencePair& pair, const Shapes& shapes, Random& random);

/// See anneal_population() for what the members mean.
class alignas(64) AreaChain {
 public:
  /// `rows` is as for SequencePair.
  AreaChain(const Problem& problem, const Shapes& shapes, std::uint64_t seed, int rows = 0);

  /// In mean block areas.
  static double temperature_at(double fraction);

  void run(double fraction);
  double round_work() const;
  double energy() const { return cost_; }
  void follow(const AreaChain& other);
  Progress progress() const;
  /// True when only a fit was asked for, and there is one.
  bool is_done() const { return !wants_area_ && record_.legal_cost(); }

  const Record& record() const { return record_; }
  std::int64_t evaluations() const { return evaluations_; }

 private:
  double area_of(const Packing& packing) const {
    return wants_area_ ? problem_.area_cost(packing.box) : 0;
  }
  double cost_of(const Packing& packing) const {
    return area_of(packing) + excess_weight_ * packing.excess;
  }
  int round_moves() const;

  const Problem& problem_;
  const Shapes& shapes_;
  bool wants_area_;
  double mean_side_;
  double least_area_;
  double excess_weight_ = 1;
  Random random_;
  SequencePair pair_;
  Decoder decoder_;
  double cost_;
  Record record_;
  std::int64_t evaluations_ = 0;
};

}  // namespace quoin
