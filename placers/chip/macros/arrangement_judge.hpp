// Gives an arrangement its cost, by placing, routing and timing coarse clusters around it. One run
// may be lucky, so rivals are judged from the same starts. The cells are always placed afresh, as a
// flow will: from a parent's layout they would hand on its luck.
#pragma once

#include "placers/chip/estimate/estimator.hpp"
#include "placers/chip/macros/rounds.hpp"

namespace quoin {

/// How far the macros lie apart, weighed by area, in sides of the core.
double difference(const Problem& problem, const Macros& a, const Macros& b);

/// What an arrangement has to beat.
struct Rival {
  /// Null for none.
  const Arrangement* arrangement = nullptr;
  /// Then nothing illegal is placed at all.
  bool is_parent = false;
  /// The least that may be hoped for.
  double timing_cost = 0;
};

class ArrangementJudge {
 public:
  /// For one that was given up, or had no time.
  static constexpr double no_cost = std::numeric_limits<double>::max();

  ArrangementJudge(const Problem& problem, const Estimator& estimator, std::uint64_t seed)
      : problem_(problem), estimator_(estimator), seed_(seed) {}

  Arrangement evaluate(Macros macros, const Rival& rival, Worker& worker) const;

 private:
  Layout from_shared_start(Macros macros, std::size_t start, Worker& worker) const;
  bool keeps_up(std::span<const double> costs, const Arrangement* rival) const;
  std::size_t start_count() const;

  const Problem& problem_;
  const Estimator& estimator_;
  std::uint64_t seed_;
};

}  // namespace quoin
