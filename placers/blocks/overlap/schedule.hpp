// The parameters of annealing with overlaps. Lengths are in mean block sides and forces in the
// mean weight of the nets on a block, so the figures suit designs of any size and scale.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

struct OverlapParameters {
  /// Chains in the population: more explore wider, but each cools faster.
  int most_chains = Tuned("overlap_parameters.most_chains", 32);
  int selections = Tuned("overlap_parameters.selections", 20);
  /// The work that a chain needs, for each (number of blocks)^1.5.
  double chain_work = Tuned("overlap_parameters.chain_work", 5e-4);
  /// The rest of the budget is for legalising.
  std::size_t visits_between_looks = Tuned("overlap_parameters.visits_between_looks", 2048);
  double annealing_share = Tuned("overlap_parameters.annealing_share", 0.98);

  double first_temperature = Tuned("overlap_parameters.first_temperature", 0.25);
  /// Rules make a jam more likely, so such problems stay warmer. Soft blocks commit later.
  double last_temperature = Tuned("overlap_parameters.last_temperature", 0.015);
  double last_temperature_with_rules =
      Tuned("overlap_parameters.last_temperature_with_rules", 0.035);
  double last_temperature_soft = Tuned("overlap_parameters.last_temperature_soft", 0.008);

  /// The share of the blocks' area that may be covered twice, at the start and when closing begins.
  double first_overlap = Tuned("overlap_parameters.first_overlap", 0.35);
  double last_overlap = Tuned("overlap_parameters.last_overlap", 0.02);
  /// Closing, the phase in which no overlap is wanted, begins the earlier the fuller the outline
  /// is. It is halfway between its limits with the last of these as the outline's empty share.
  double latest_closing = Tuned("overlap_parameters.latest_closing", 0.85);
  double latest_closing_with_rules = Tuned("overlap_parameters.latest_closing_with_rules", 0.7);
  double earliest_closing = Tuned("overlap_parameters.earliest_closing", 0.55);
  double halfway_whitespace = Tuned("overlap_parameters.halfway_whitespace", 0.055);
  /// The area that any overlap counts as while closing, however thin.
  double closing_penalty = Tuned("overlap_parameters.closing_penalty", 0.05);
  /// The same for a broken relative constraint, from the start, or it would never be met exactly.
  double least_constraint_penalty = Tuned("overlap_parameters.least_constraint_penalty", 0.02);

  /// How fast the price of overlap adapts: before closing, at its start, and more as it goes on.
  double ramp = Tuned("overlap_parameters.ramp", 20);
  double closing_ramp = Tuned("overlap_parameters.closing_ramp", 10);
  double closing_ramp_growth = Tuned("overlap_parameters.closing_ramp_growth", 300);
  double largest_price_factor = Tuned("overlap_parameters.largest_price_factor", 1.5);
  double least_price = Tuned("overlap_parameters.least_price", 1e-3);
  /// Among many blocks some jam always remains, and a price that kept rising would scatter them
  /// all. The highest price is twice this with so many blocks, and rises steeply with fewer.
  double highest_price = Tuned("overlap_parameters.highest_price", 10);
  double jamming_blocks = Tuned("overlap_parameters.jamming_blocks", 1000);
  /// A warm start is nearly legal already, and a low price would undo that.
  double warm_start_price = Tuned("overlap_parameters.warm_start_price", 4);

  /// The density above which space gets a price: about as tight as blocks pack at little cost.
  double density_limit = Tuned("overlap_parameters.density_limit", 0.92);
  double density_limit_with_rules = Tuned("overlap_parameters.density_limit_with_rules", 0.88);
  double density_limit_soft = Tuned("overlap_parameters.density_limit_soft", 0.95);
  /// Whitespace takes long to diffuse through a large design. With only this much work for a chain,
  /// for each (number of blocks)^2, the limit is halfway to the utilisation.
  double halfway_work = Tuned("overlap_parameters.halfway_work", 6e-7);
  double density_bin_side = Tuned("overlap_parameters.density_bin_side", 1.5);
  /// How much of a bin's price leaks to its neighbours in a round.
  double density_diffusion = Tuned("overlap_parameters.density_diffusion", 0.02);

  /// How much dearer a persistent overlap gets, and how fast weights return to 1: in each round,
  /// and in each pass over the overlapping blocks while closing.
  double round_rise = Tuned("overlap_parameters.round_rise", 0.01);
  double round_fade = Tuned("overlap_parameters.round_fade", 0.02);
  double closing_rise = Tuned("overlap_parameters.closing_rise", 0.03);
  double closing_rise_with_rules = Tuned("overlap_parameters.closing_rise_with_rules", 0.06);
  double closing_fade = Tuned("overlap_parameters.closing_fade", 0.003);

  int shifts_per_visit = Tuned("overlap_parameters.shifts_per_visit", 4);
  int swaps_per_visit = Tuned("overlap_parameters.swaps_per_visit", 2);
  int reshape_percent_hard = Tuned("overlap_parameters.reshape_percent_hard", 20);
  int reshape_percent_soft = Tuned("overlap_parameters.reshape_percent_soft", 40);
  double shift_reach = Tuned("overlap_parameters.shift_reach", 1.5);
  double swap_reach = Tuned("overlap_parameters.swap_reach", 1.2);
  /// The chances that a swap is with a far block of like size, or passes a neighbour.
  double alike_swap_chance = Tuned("overlap_parameters.alike_swap_chance", 0.05);
  double passing_swap_chance = Tuned("overlap_parameters.passing_swap_chance", 0.33);
  /// The chances that a constrained block repairs a constraint, or moves with its partners.
  double repair_chance = Tuned("overlap_parameters.repair_chance", 0.25);
  double group_move_chance = Tuned("overlap_parameters.group_move_chance", 0.3);

  /// The price of overlap at which chains are compared, as each adapts its own.
  double common_price = Tuned("overlap_parameters.common_price", 3);
  /// What a broken soft constraint adds to a placement's length, and its highest price in a move.
  double soft_violation_cost = Tuned("overlap_parameters.soft_violation_cost", 1.5);
  double most_soft_price = Tuned("overlap_parameters.most_soft_price", 60);
};
inline const OverlapParameters overlap_parameters;

/// The figures that depend on the problem, and on the work that one chain gets.
struct OverlapSchedule {
  OverlapSchedule(const Problem& problem, double work);

  double last_temperature;
  /// The point of the schedule from which no overlap is wanted.
  double closing;
  double density_limit;
  double weight_rise;
  double highest_price;
};

}  // namespace quoin
