// How much a search may do: an amount of work, which repeats exactly, or a span of wall clock.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "floorplan/geometry/geometry.hpp"
#include "placers/common/cutoff.hpp"

namespace quoin {

struct Progress {
  /// Of the whole run, from 0 to 1.
  double fraction = 0;
  std::string stage;
  /// Of the best legal placement so far, where the stage knows them.
  std::optional<double> area;
  std::optional<double> hpwl;
  /// Of the arrangement that is being worked on, which need not be legal yet.
  std::optional<double> working_hpwl;
  /// At the end of a stage on a chip: the named lengths that add up to the best one's cost.
  std::vector<std::pair<std::string_view, double>> cost_terms;
};

/// Only ever called on the thread that started the run.
using ProgressCallback = std::function<void(const Progress&)>;

/// Work is counted in nominal seconds of one core. Each search converts its steps to that unit by
/// a fixed formula, so a share of the budget means about the same with and without a clock.
class Budget {
 public:
  /// `workers` is the number of searches to run side by side. Results depend on it, so it must not
  /// come from the machine.
  static Budget of_work(double work, int workers, std::uint64_t seed);
  static Budget until(Clock::time_point deadline, int threads, std::uint64_t seed);

  void stop_on(std::stop_token stop) { cutoff_.stop = std::move(stop); }
  void report_to(ProgressCallback callback) { callback_ = std::move(callback); }

  /// What is left, summed over the workers.
  double work() const;
  bool is_timed() const { return cutoff_.deadline.has_value(); }
  int workers() const { return workers_; }
  /// A different seed at each call.
  std::uint64_t next_seed();
  /// True once the deadline has passed or a stop is requested. Safe on any thread.
  bool expired() const { return cutoff_.is_reached(); }
  const Cutoff& cutoff() const { return cutoff_; }

  /// The same, or the work is all spent.
  bool is_spent() const { return expired() || (!cutoff_.deadline && work_ <= 0); }
  /// Charges work that was done outside any part. A clock needs no telling.
  void spend(double work) { work_ = std::max(0.0, work_ - work); }

  /// Splits off the first `share` of what is left.
  Budget take(double share);
  /// The same, but no more than `most_work`.
  Budget take(double share, double most_work);
  /// One worker's part, for a search that runs beside its like.
  Budget worker();

  /// `progress.fraction` is of this budget.
  void report(Progress progress) const;

 private:
  friend class Pace;
  Budget() = default;

  double work_ = 0;
  Cutoff cutoff_;
  int workers_ = 1;
  std::uint64_t seed_ = 0;
  /// The part of the whole run that this budget covers.
  double from_ = 0;
  double to_ = 1;
  ProgressCallback callback_;
};

/// Walks through a budget.
class Pace {
 public:
  explicit Pace(const Budget& budget) : budget_(budget) {}

  /// Asks to do a step that costs `work`. False when the budget is spent.
  bool step(double work);
  /// How much of the budget was spent before that step, from 0 to 1.
  double fraction() const { return fraction_; }

 private:
  const Budget& budget_;
  Clock::time_point start_ = Clock::now();
  double spent_ = 0;
  double fraction_ = 0;
};

/// The value `fraction` of the way from `from` to `to`, in equal ratios.
double geometric(double from, double to, double fraction);

}  // namespace quoin
