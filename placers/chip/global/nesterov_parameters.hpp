#pragma once

#include <cstddef>

namespace quoin {

struct NesterovParameters {
  /// In mean areas of a cluster. Larger bins are quicker, but hide more overlap.
  double bin_area = 4.0;
  double fewest_bins = 32 * 32;
  double bins_per_macro = 16;
  /// In a core that is mostly empty, fillers would take all the time.
  double most_bins_per_cluster = 3;
  /// A cluster of up to this many bins counts as a point charge.
  float largest_point_charge = 1.0F;
  /// The density force at a cold start, as a share of the wires' force.
  float first_weight = 0.2F;
  /// Wires are smoothed over this many bins with no overflow, and 10^decades as many with all.
  double least_smoothing = 0.5;
  double smoothing_decades = 1.8;
  /// Macros hardly overlap at the end, so their area allows less overflow than the cells'.
  double macro_overflow = 0.02;
  int fewest_iterations = 15;
  int most_iterations = 600;
  /// Below this overflow, so many iterations without a gain end the run: more charge would only
  /// scramble the placement.
  double stalling_overflow = 0.3;
  int stalling_iterations = 25;
  float first_step = 0.01F;
  float longest_step = 100;
  /// Each part that the work is split in has at least this many pins.
  std::size_t pins_per_part = 20'000;
  std::size_t pins_per_further_part = 400'000;
  int most_parts = 8;
  /// Nominal seconds of one iteration.
  double pin_work = 2.2e-9;
  double node_work = 9e-9;
  double bin_work = 14e-9;
  /// Until the nodes have parted this far, they may pass through the fences of others.
  double eviction_overflow = 0.6;
};
inline constexpr NesterovParameters spreading;

}  // namespace quoin
