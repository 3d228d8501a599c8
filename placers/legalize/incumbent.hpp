// The best of the outcomes seen so far, as the checker judges them.
#pragma once

#include <optional>
#include <tuple>

#include "placers/common/problem.hpp"

namespace quoin {

/// How good a placement is. The lower key is the better.
struct Score {
  double illegality = 0;
  int soft_violations = 0;
  double cost = 0;
  auto key() const { return std::tuple(illegality, soft_violations, cost); }
};

Score score_of(const Problem& problem, const Placement& placement);

class Incumbent {
 public:
  explicit Incumbent(const Problem& problem) : problem_(problem) {}

  /// Keeps `outcome` if it is better, and says so. Its evaluations count either way.
  bool offer(Outcome outcome);
  /// The same, after meeting what searches leave out: the manufacturing grid, --min-channel and
  /// the aspect ratio limit.
  bool repair_and_offer(Outcome outcome);

  bool has_any() const { return rank_.has_value(); }
  bool is_legal() const { return rank_ && rank_->illegality == 0; }
  const Outcome& best() const { return best_; }
  /// The objective's value for the best.
  double cost() const { return rank_ ? rank_->cost : 0; }

 private:
  const Problem& problem_;
  Outcome best_;
  std::optional<Score> rank_;
};

}  // namespace quoin
