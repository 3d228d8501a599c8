// The parameters of sequence-pair annealing. Lengths are in mean block sides, and forces in the
// mean weight of the nets on a block.
#pragma once

#include <array>

#include "placers/common/tuning.hpp"

namespace quoin {

struct AreaAnnealingParameters {
  /// Chains in the population: more explore wider, but each cools faster.
  int most_chains = Tuned("area_annealing.most_chains", 128);
  int selections = Tuned("area_annealing.selections", 20);
  /// The work that a chain needs, for each (number of blocks)^2.
  double chain_work = Tuned("area_annealing.chain_work", 1e-4);
  /// A population settles on one family of packings. With this many times the work that a full one
  /// needs, starting afresh is worth more than cooling slower.
  double restart_work = Tuned("area_annealing.restart_work", 2);
  int most_restarts = Tuned("area_annealing.most_restarts", 16);
  /// With soft blocks, the rest of the budget is for shaping them.
  double share_with_soft_blocks = Tuned("area_annealing.share_with_soft_blocks", 0.95);
  /// When any fit will do: most outlines are easy, and a short run cools soonest.
  std::array<double, 3> fitting_shares{0.01, 0.1, 0.95};

  double first_temperature = Tuned("area_annealing.first_temperature", 0.3);
  double last_temperature = Tuned("area_annealing.last_temperature", 0.01);
  /// The extra waste that a trial may seal in. Without it no move could lose now to gain later.
  double waste_margin = Tuned("area_annealing.waste_margin", 0.1);

  /// Cumulative percentages: swaps by size, turns, other swaps in both sequences. The rest are the
  /// paper's swaps in one sequence.
  int alike_swaps_end = Tuned("area_annealing.alike_swaps_end", 25);
  int turns_end = Tuned("area_annealing.turns_end", 35);
  int double_swaps_end = Tuned("area_annealing.double_swaps_end", 60);

  /// How the price of sticking out adapts, when under half of the packings are legal and otherwise.
  double excess_rise = Tuned("area_annealing.excess_rise", 1.05);
  double excess_fall = Tuned("area_annealing.excess_fall", 0.99);
  double least_excess_weight = Tuned("area_annealing.least_excess_weight", 0.3);
  double most_excess_weight = Tuned("area_annealing.most_excess_weight", 100);
};
inline const AreaAnnealingParameters area_annealing;

struct WireAnnealingParameters {
  int most_chains = Tuned("wire_annealing.most_chains", 32);
  int selections = Tuned("wire_annealing.selections", 20);
  double chain_work = Tuned("wire_annealing.chain_work", 5e-4);
  /// A hot run, then a cool one from the best so far, each with its share of what is left.
  double hot_share = Tuned("wire_annealing.hot_share", 0.85);
  double cool_share = Tuned("wire_annealing.cool_share", 0.9);
  double cool_heat = Tuned("wire_annealing.cool_heat", 0.25);
  /// For the skyline packer: to find the first fit, and to fit a strip that annealing could not.
  double first_fit_share = Tuned("wire_annealing.first_fit_share", 0.3);
  double strip_fit_share = Tuned("wire_annealing.strip_fit_share", 0.05);

  double first_temperature = Tuned("wire_annealing.first_temperature", 1);
  double last_temperature = Tuned("wire_annealing.last_temperature", 0.015);
  /// How far away a move's partner may be.
  double first_reach = Tuned("wire_annealing.first_reach", 4);
  double last_reach = Tuned("wire_annealing.last_reach", 2);

  /// Cumulative percentages: turns, reinsertions, swaps nearby. The rest are swaps by size.
  int turns_end = Tuned("wire_annealing.turns_end", 6);
  int turns_end_soft = Tuned("wire_annealing.turns_end_soft", 25);
  int reinsertions_end = Tuned("wire_annealing.reinsertions_end", 45);
  int near_swaps_end = Tuned("wire_annealing.near_swaps_end", 80);
  /// A move is decoded only if its own nets grow by less than this and the temperature allow.
  double screening_slack = Tuned("wire_annealing.screening_slack", 0.3);
  /// Decoding stops once the overhang costs more than a move is likely to gain.
  double likely_gain = Tuned("wire_annealing.likely_gain", 0.5);

  /// The overhang that is wanted at the start, and the point of the schedule where it reaches 0.
  double first_excess = Tuned("wire_annealing.first_excess", 0.05);
  double closing = Tuned("wire_annealing.closing", 0.7);
  /// How fast the price of overhang adapts. A warm start must not lose its fit.
  double ramp = Tuned("wire_annealing.ramp", 40);
  double warm_start_weight = Tuned("wire_annealing.warm_start_weight", 30);
  /// The part of the schedule without a fit after which a chain returns to its best one.
  double patience = Tuned("wire_annealing.patience", 0.04);
};
inline const WireAnnealingParameters wire_annealing;

}  // namespace quoin
