// Tries work in a child process first. Tcl aborts when it runs out of memory or stack, and no limit
// of its own can stop one long command, so only a process can be held to limits.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>

namespace quoin {

struct TrialRun {
  enum class End { finished, out_of_time, out_of_memory };
  End end = End::finished;
  /// As the work last set it.
  std::size_t position = 0;
};

/// Nothing that `work` does or throws is seen here, except the position that it sets as it goes.
/// Where no process can be made, it counts as finished.
TrialRun try_in_child(const std::function<void(std::size_t& position)>& work,
                      std::chrono::seconds most_time, std::size_t most_bytes);

}  // namespace quoin
