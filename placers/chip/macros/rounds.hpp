// Runs the trials of a search in rounds, so that its course does not depend on the threads.
#pragma once

#include "placers/chip/estimate/evaluation.hpp"
#include "placers/chip/global/global_placement.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {

/// A placement of macros, with what the estimator makes of it.
struct Arrangement {
  Layout layout;
  int violations = 0;
  int soft_violations = 0;
  /// Of one placement of the cells, and the total over all that were tried.
  Evaluation terms;
  /// What it cost from each of the starts that all arrangements share.
  std::vector<double> costs;
  double cost = std::numeric_limits<double>::infinity();

  /// The lower is the better.
  auto rank() const { return std::tuple(!std::isfinite(cost), violations, soft_violations, cost); }
};

inline Progress end_of_stage(std::string stage, const Evaluation& best, double fraction = 1) {
  const auto terms = best.terms();
  return {fraction, std::move(stage), {}, {}, {}, {terms.begin(), terms.end()}};
}

class Rounds {
 public:
  using Trial = std::function<Arrangement(int index, Worker&)>;

  Rounds(Budget budget, std::string stage)
      : budget_(std::move(budget)), stage_(std::move(stage)), all_work_(budget_.work()) {}

  /// The share of the budget that is spent.
  double fraction() const {
    return all_work_ > 0 ? std::min(1.0, 1 - budget_.work() / all_work_) : 1;
  }
  /// Whether another round like the last would end within `share` of the budget.
  bool has_room(double share = 1) const {
    return !budget_.expired() && fraction() + last_round_ / 2 < share;
  }
  /// Whether the whole budget is worth one round of the other's trials.
  bool can_afford(const Rounds& other) const {
    return all_work_ * static_cast<double>(other.trial_count_) >= other.spent_ * workers();
  }
  int workers() const { return budget_.workers(); }
  std::int64_t trial_count() const { return trial_count_; }

  void report_best(const Arrangement& best) const {
    budget_.report(end_of_stage(stage_, best.terms, fraction()));
  }

  std::vector<Arrangement> run(int count, const Trial& trial) {
    const double before = fraction();
    budget_.report({before, stage_});
    const std::uint64_t seed = budget_.next_seed();
    std::vector<Arrangement> results(count);
    std::vector<double> work(count);
    for_each_in_parallel(count, [&](int index) {
      Worker worker(budget_, seed + index);
      results[index] = trial(index, worker);
      work[index] = worker.work + least_work;
    });
    for (const double part : work) {
      budget_.spend(part);
      spent_ += part;
    }
    last_round_ = fraction() - before;
    trial_count_ += count;
    return results;
  }

 private:
  /// What even an idle trial is charged, so that every search ends.
  static constexpr double least_work = 2e-4;

  Budget budget_;
  std::string stage_;
  double all_work_;
  double spent_ = 0;
  double last_round_ = 0;
  std::int64_t trial_count_ = 0;
};

inline void sort_best_first(std::vector<Arrangement>& all) {
  std::ranges::stable_sort(all, {}, &Arrangement::rank);
}

}  // namespace quoin
