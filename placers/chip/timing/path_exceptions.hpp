// Follows which of the SDC's exceptions a path may still fall under, and says which one rules it.
#pragma once

#include <unordered_map>

#include "floorplan/timing/timing_constraints.hpp"

namespace quoin {

/// Sorted: each exception whose -from a path has met, and how many of its -throughs.
using PathProgress = std::vector<std::pair<int, int>>;

class PathExceptions {
 public:
  explicit PathExceptions(const TimingConstraints& sdc);

  bool has_max_delays() const;
  bool ignore_latencies() const;
  /// Whether pass() can make any difference at the pin.
  bool is_through(int pin) const { return through_pins_.contains(pin); }

  void start(PathProgress& progress, int pin, int edge, ClockEdge clock) const;
  void pass(PathProgress& progress, int pin, int edge) const;
  /// Whether the path is false wherever it ends.
  bool is_false(const PathProgress& progress) const;
  /// Null if there is none.
  const PathException* ruling(const PathProgress& progress, int pin, int edge,
                              ClockEdge capture) const;

 private:
  using Index = std::unordered_map<int, std::vector<int>>;

  const std::vector<PathException>& all_;
  /// Each exception is listed under the first point that it names.
  Index from_clocks_, from_pins_, through_pins_, to_clocks_, to_pins_;
  std::vector<int> everywhere_;
};

}  // namespace quoin
