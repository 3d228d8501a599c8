#include "placers/blocks/sequence_pair/area_chain.hpp"

#include "placers/blocks/sequence_pair/parameters.hpp"

namespace quoin {

int make_area_move(SequencePair& pair, const Shapes& shapes, Random& random) {
  const int step = random.below(pair.size());
  const int block = pair[step].block;

  const int kind = random.below(100);
  if (kind < area_annealing.alike_swaps_end)
    return pair.swap_in_both(step, pair.step_of(random.pick(shapes.alike(block))), shapes, random);
  if (kind < area_annealing.turns_end ||
      (shapes.is_soft(block) && kind < area_annealing.double_swaps_end)) {
    const Pose pose = shapes.changed(block, pair[step].pose, random);
    if (pose != pair[step].pose) return pair.set_pose(step, pose);
  }
  const int other = random.below(pair.size());
  if (kind < area_annealing.double_swaps_end) return pair.swap_in_both(step, other, shapes, random);
  return kind % 2 == 0 ? pair.swap_in_a(step, other) : pair.swap_in_b(step, other);
}

AreaChain::AreaChain(const Problem& problem, const Shapes& shapes, std::uint64_t seed, int rows)
    : problem_(problem),
      shapes_(shapes),
      wants_area_(problem.objective == Objective::area),
      mean_side_(problem.mean_side()),
      least_area_(wants_area_ ? static_cast<double>(problem.design.block_area()) : 0),

      random_(seed),
      pair_(shapes, random_, rows),
      decoder_(problem),
      cost_(cost_of(decoder_.accept(pair_.slots()))),
      record_(pair_, decoder_.accepted().excess, area_of(decoder_.accepted())) {}

double AreaChain::temperature_at(double fraction) {
  return geometric(area_annealing.first_temperature, area_annealing.last_temperature, fraction);
}

void AreaChain::run(double fraction) {
  const double temperature = temperature_at(fraction) * mean_side_ * mean_side_;
  const double waste_margin = area_annealing.waste_margin * mean_side_ * mean_side_;

  const int moves = round_moves();
  const bool has_ranges = problem_.limits.confines_blocks();
  int legal_moves = 0;
  for (int move = 0; move < moves; ++move) {
    legal_moves += decoder_.accepted().excess == 0 ? 1 : 0;
    const int first = make_area_move(pair_, shapes_, random_);
    const double allowance = temperature * random_.exponential();
    const double limit = cost_ + allowance;
    DecodeLimit cutoff{.excess = (limit - least_area_) / excess_weight_};
    if (wants_area_) cutoff.area_cost = limit;
    // Getting a block back into its range is worth any waste.
    if (decoder_.accepted().excess == 0 || !has_ranges) {
      cutoff.extra_waste = static_cast<Area>(std::min(allowance + waste_margin, 1e18));
    }

    const std::optional<Packing> trial = decoder_.attempt(pair_.slots(), first, cutoff);
    if (trial && cost_of(*trial) <= limit) {
      cost_ = cost_of(decoder_.accept(pair_.slots(), first));
      pair_.keep();
      record_.offer(pair_, trial->excess, area_of(*trial));
    } else {
      if (trial) decoder_.discard(pair_.slots(), first);
      pair_.undo();
    }
  }
  evaluations_ += moves;

  if (wants_area_) {
    const double factor =
        2 * legal_moves < moves ? area_annealing.excess_rise : area_annealing.excess_fall;
    excess_weight_ = std::clamp(excess_weight_ * factor, area_annealing.least_excess_weight,
                                area_annealing.most_excess_weight);
    cost_ = cost_of(decoder_.accepted());
  }
}

int AreaChain::round_moves() const {
  return std::clamp(300'000 / pair_.size(), 20, 2000);
}

double AreaChain::round_work() const {
  return round_moves() * (130 + 2.0 * pair_.size()) * 1e-9;
}

void AreaChain::follow(const AreaChain& other) {
  pair_ = other.pair_;
  decoder_ = other.decoder_;
  cost_ = other.cost_;
  excess_weight_ = other.excess_weight_;
}

Progress AreaChain::progress() const {
  return {.stage = "packing", .area = wants_area_ ? record_.legal_cost() : std::nullopt};
}

}  // namespace quoin
