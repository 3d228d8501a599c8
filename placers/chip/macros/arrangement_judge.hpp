// Gives an arrangement its cost, by placing, routing and timing coarse clusters around it. One run
// may be lucky, so rivals are judged from the same starts, and a gain must show more than once.
#pragma once

#include "placers/chip/estimate/estimator.hpp"
#include "placers/chip/macros/rounds.hpp"

namespace quoin {

/// How far the macros lie apart, weighed by area, in sides of the core.
double difference(const Problem& problem, const Macros& a, const Macros& b);

/// The evaluation is of cells that Quoin has placed. This adds the risk that a flow does worse.
double expected_cost(const Layout& layout, const Evaluation& terms);

/// What an arrangement has to beat.
struct Rival {
  /// Null for none.
  const Arrangement* arrangement = nullptr;
  /// Then the cells may start from where it has them, and nothing illegal is placed at all.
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
  Layout first_layout(Macros macros, const Rival& rival, Worker& worker) const;
  bool keeps_up(std::span<const double> costs, const Arrangement* rival) const;
  std::size_t start_count() const;

  const Problem& problem_;
  const Estimator& estimator_;
  std::uint64_t seed_;
};

}  // namespace quoin
