#include "placers/common/budget.hpp"

#include <cmath>

#include "floorplan/support/invariant.hpp"
#include "placers/common/random.hpp"

namespace quoin {
namespace {

double seconds(Clock::duration duration) {
  return std::chrono::duration<double>(duration).count();
}

}  // namespace

Budget Budget::of_work(double work, int workers, std::uint64_t seed) {
  Budget budget;
  budget.work_ = work;
  budget.workers_ = workers;
  budget.seed_ = seed;
  return budget;
}

Budget Budget::until(Clock::time_point deadline, int threads, std::uint64_t seed) {
  Budget budget = of_work(0, threads, seed);
  budget.cutoff_.deadline = deadline;
  return budget;
}

double Budget::work() const {
  return cutoff_.deadline ? std::max(0.0, seconds(*cutoff_.deadline - Clock::now())) * workers_
                          : work_;
}

std::uint64_t Budget::next_seed() {
  Random random(seed_);
  seed_ = random.next();
  return random.next();
}

Budget Budget::take(double share) {
  QUOIN_ASSERT(share >= 0 && share <= 1);
  Budget part = *this;
  part.seed_ = next_seed();
  part.work_ = work_ * share;
  work_ -= part.work_;
  from_ = part.to_ = std::lerp(from_, to_, share);
  if (cutoff_.deadline) {
    const Clock::time_point now = Clock::now();
    part.cutoff_.deadline =
        now + std::chrono::duration_cast<Clock::duration>((*cutoff_.deadline - now) * share);
  }
  return part;
}

Budget Budget::take(double share, double most_work) {
  const double left = work();
  return take(left * share > most_work ? most_work / left : share);
}

Budget Budget::worker() {
  Budget part = *this;
  part.seed_ = next_seed();
  part.work_ = work_ / workers_;
  part.workers_ = 1;
  part.callback_ = nullptr;
  return part;
}

void Budget::report(Progress progress) const {
  if (!callback_) return;
  progress.fraction = std::lerp(from_, to_, std::min(progress.fraction, 1.0));
  callback_(progress);
}

bool Pace::step(double work) {
  if (budget_.cutoff_.stop.stop_requested()) return false;
  const double done = budget_.cutoff_.deadline ? seconds(Clock::now() - start_) : spent_;
  const double all =
      budget_.cutoff_.deadline ? seconds(*budget_.cutoff_.deadline - start_) : budget_.work_;
  spent_ += work;
  fraction_ = done < all ? done / all : 1;
  return done < all;
}

double geometric(double from, double to, double fraction) {
  return from * std::pow(to / from, fraction);
}

}  // namespace quoin
