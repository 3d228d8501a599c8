// The parameters of the skyline packer.
#pragma once
#include "placers/common/tuning.hpp"

namespace quoin {

struct SkylineParameters {
  /// The piece table grows with the square of the number of pieces.
  int most_blocks = Tuned("skyline_parameters.most_blocks", 6000);
  /// Each bracket of successive halving gets this much more work, up to a share of all of it.
  double bracket_growth = Tuned("skyline_parameters.bracket_growth", 1.6);
  double largest_bracket = Tuned("skyline_parameters.largest_bracket", 0.3);
  /// While the waste is over `small_waste` of the area, a new box must save `least_gain` of it.
  double small_waste = Tuned("skyline_parameters.small_waste", 0.01);
  double least_gain = Tuned("skyline_parameters.least_gain", 0.15);
  /// The work between two looks at whether a search has found a fit.
  double slice = Tuned("skyline_parameters.slice", 0.004);

  /// How much chance disturbs the first order, and how often pieces prefer to lie flat in it.
  double most_order_noise = Tuned("skyline_parameters.most_order_noise", 0.2);
  double lying_chance = Tuned("skyline_parameters.lying_chance", 0.6);
  /// Below 1, moves favour early steps; above, late ones, which are cheap to redo.
  double lateness_exponent = Tuned("skyline_parameters.lateness_exponent", 1.6);
  double turn_chance = Tuned("skyline_parameters.turn_chance", 0.3);
  /// In mean piece areas. Accepting small losses gets the search off plateaus.
  double temperature = Tuned("skyline_parameters.temperature", 0.02);
};
inline const SkylineParameters skyline_parameters;

}  // namespace quoin
