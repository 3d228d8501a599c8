// When work has to end: at a deadline, or once the user asks.
#pragma once

#include <chrono>
#include <optional>
#include <stop_token>

namespace quoin {

using Clock = std::chrono::steady_clock;

/// By default it is never reached.
struct Cutoff {
  std::stop_token stop;
  std::optional<Clock::time_point> deadline;

  /// Safe on any thread.
  bool is_reached() const {
    return stop.stop_requested() || (deadline && Clock::now() >= *deadline);
  }
};

}  // namespace quoin
