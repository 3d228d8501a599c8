#pragma once

#include <cstddef>

#include "placers/common/tuning.hpp"

namespace quoin {

struct NesterovParameters {
  /// In mean areas of a cluster. Larger bins are quicker, but hide more overlap.
  double bin_area = Tuned("spreading.bin_area", 4.0);
  double fewest_bins = Tuned("spreading.fewest_bins", 32 * 32);
  double bins_per_macro = Tuned("spreading.bins_per_macro", 16);
  /// In a core that is mostly empty, fillers would take all the time.
  double most_bins_per_cluster = Tuned("spreading.most_bins_per_cluster", 3);
  /// With 0, cells that are much smaller than a bin are driven out of the channels between macros.
  double smeared_room = Tuned("spreading.smeared_room", 1);
  /// A cluster of up to this many bins counts as a point charge.
  float largest_point_charge = Tuned("spreading.largest_point_charge", 1.0);
  /// The density force at a cold start, as a share of the wires' force.
  float first_weight = Tuned("spreading.first_weight", 0.2);
  /// Wires are smoothed over this many bins with no overflow, and 10^decades as many with all.
  double least_smoothing = Tuned("spreading.least_smoothing", 0.5);
  double smoothing_decades = Tuned("spreading.smoothing_decades", 1.8);
  /// Macros hardly overlap at the end, so their area allows less overflow than the cells'.
  double macro_overflow = Tuned("spreading.macro_overflow", 0.02);
  int fewest_iterations = Tuned("spreading.fewest_iterations", 15);
  int most_iterations = Tuned("spreading.most_iterations", 600);
  /// Below this overflow, so many iterations without a gain end the run: more charge would only
  /// scramble the placement.
  double stalling_overflow = Tuned("spreading.stalling_overflow", 0.3);
  int stalling_iterations = Tuned("spreading.stalling_iterations", 25);
  float first_step = Tuned("spreading.first_step", 0.01);
  float longest_step = Tuned("spreading.longest_step", 100);
  /// Each part that the work is split in has at least this many pins.
  std::size_t pins_per_part = Tuned("spreading.pins_per_part", 20'000);
  std::size_t pins_per_further_part = Tuned("spreading.pins_per_further_part", 400'000);
  int most_parts = Tuned("spreading.most_parts", 8);
  /// Nominal seconds of one iteration.
  double pin_work = Tuned("spreading.pin_work", 2.2e-9);
  double node_work = Tuned("spreading.node_work", 9e-9);
  double bin_work = Tuned("spreading.bin_work", 14e-9);
  /// Until the nodes have parted this far, they may pass through the fences of others.
  double eviction_overflow = Tuned("spreading.eviction_overflow", 0.6);
};
inline const NesterovParameters spreading;

}  // namespace quoin
