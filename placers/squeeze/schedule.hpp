// How a SqueezeChain cools. Lengths are in mean block sides and forces in a mean block's pull,
// which makes these figures suit designs of any size and scale.
#pragma once

#include "placers/problem.hpp"

namespace quoin {

struct SqueezeSchedule {
  explicit SqueezeSchedule(const Problem& problem);

  static constexpr double first_temperature = 0.25;
  /// The share of the blocks' area that may be covered twice, at the start and when closing begins.
  static constexpr double first_overlap = 0.35;
  static constexpr double last_overlap = 0.02;
  /// The area that any overlap counts as while closing, however thin. It makes slivers worth a
  /// rearrangement.
  static constexpr double closing_toll = 0.05;

  double last_temperature;
  /// The point of the schedule from which no overlap is wanted.
  double closing;
  /// About as tightly as the blocks can be packed at no great cost.
  double density_limit;
  /// How much dearer a stubborn overlap gets at each look.
  double weight_rise;
};

}  // namespace quoin
