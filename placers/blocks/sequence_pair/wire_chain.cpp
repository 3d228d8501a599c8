#include "placers/blocks/sequence_pair/wire_chain.hpp"

#include <utility>

#include "placers/blocks/sequence_pair/parameters.hpp"

namespace quoin {

WireChain::WireChain(const Problem& problem, const Shapes& shapes, const FlatNetlist& netlist,
                     const SequencePair& start, double heat, std::uint64_t seed)
    : problem_(problem),
      shapes_(shapes),
      netlist_(netlist),
      heat_(heat),
      mean_side_(problem.mean_side()),
      node_weight_(netlist.mean_node_weight()),
      has_halos_(problem.limits.has_halos()),
      random_(seed),
      pair_(start),
      decoder_(problem),
      hpwl_(netlist, problem.size(), problem.frame),
      centers_(problem.size()),
      length_(measure_from_scratch()),
      excess_weight_((heat < 1 ? wire_annealing.warm_start_weight : 1) * node_weight_ / mean_side_),
      record_(pair_, decoder_.accepted().excess, length_),
      map_side_(2 * static_cast<int>(std::sqrt(problem.size()))),
      map_(map_side_ * map_side_) {}

double WireChain::measure_from_scratch() {
  decoder_.accept(pair_.slots());
  for (const Slot& slot : pair_.slots()) {
    hpwl_.set_center(slot.block, centers_[slot.block] = center_of(slot));
    hpwl_.set_shape(slot.block, shapes_.shape(slot.block, slot.pose), slot.pose.orient);
  }
  return hpwl_.total();
}

void WireChain::run(double fraction) {
  const double cooled = 1 - heat_ * (1 - fraction);
  const double temperature =
      geometric(wire_annealing.first_temperature, wire_annealing.last_temperature, cooled) *
      mean_side_ * node_weight_;
  reach_ = mean_side_ * geometric(wire_annealing.first_reach, wire_annealing.last_reach, cooled);
  map_blocks();

  const int moves = round_moves();
  double excess_sum = 0;
  int legal_moves = 0;
  for (int count = 0; count < moves; ++count) {
    const double allowance = temperature * random_.exponential();
    if (const std::optional<Move> move = make_move(allowance)) judge(*move, allowance);
    excess_sum += decoder_.accepted().excess;
    legal_moves += decoder_.accepted().excess == 0 ? 1 : 0;
  }
  evaluations_ += moves;

  const double wanted_excess = wire_annealing.first_excess * mean_side_ * mean_side_ *
                               std::sqrt(pair_.size()) * (1 - cooled / wire_annealing.closing);
  const bool is_too_loose =
      wanted_excess > 0 ? excess_sum > wanted_excess * moves : 10 * legal_moves < moves;
  // A short run has few rounds to adapt in, so it takes larger steps.
  const double factor = std::clamp(
      1 + wire_annealing.ramp * (fraction - std::exchange(last_fraction_, fraction)), 1.02, 1.5);
  excess_weight_ = std::clamp(is_too_loose ? excess_weight_ * factor : excess_weight_ / factor,
                              1e-3 * node_weight_ / mean_side_, 1e3 * node_weight_ / mean_side_);

  // In a tight outline a chain may never find its way back in, so it returns to its best fit.
  if (legal_moves > 0 || wanted_excess > 0) last_fit_ = fraction;
  if (fraction > last_fit_ + wire_annealing.patience && record_.legal_cost()) {
    pair_.assign(record_.slots());
    length_ = measure_from_scratch();
    excess_weight_ *= 2;
    last_fit_ = fraction;
  }
}

std::optional<WireChain::Move> WireChain::make_move(double allowance) {
  const int step = random_.below(pair_.size());
  const Slot& slot = pair_[step];
  const int block = slot.block;
  const int kind = random_.below(100);
  if (kind < (shapes_.is_soft(block) ? wire_annealing.turns_end_soft : wire_annealing.turns_end)) {
    const Pose pose = shapes_.changed(block, slot.pose, random_);
    if (pose == slot.pose) return std::nullopt;
    return Move{pair_.set_pose(step, pose), {block, block}};
  }

  const int partner = kind >= wire_annealing.near_swaps_end ? random_.pick(shapes_.alike(block))
                                                            : block_near(block);
  const int other = pair_.step_of(partner);
  if (partner == block) return std::nullopt;
  if (kind >= wire_annealing.reinsertions_end) {
    if (!is_promising(block, centers_[partner], partner, allowance)) return std::nullopt;
    return Move{pair_.swap_in_both(step, other, shapes_, random_), {block, partner}};
  }
  if (!is_promising(block, centers_[partner], block, allowance)) return std::nullopt;
  const Pose pose = random_.coin() ? shapes_.changed(block, slot.pose, random_) : slot.pose;
  const bool after_in_a = random_.coin();
  return Move{pair_.move_beside(step, other, pose, after_in_a, random_.coin()), {block, block}};
}

/// A look at the nets of the moving blocks alone, which spares most bad moves their decoding.
/// `displaced` takes the place of `block`, unless it is `block`.
bool WireChain::is_promising(int block, RealPoint target, int displaced, double allowance) {
  const auto length = [&] {
    return hpwl_.around(block) + (displaced != block ? hpwl_.around(displaced) : 0);
  };
  const double before = length();
  hpwl_.set_center(displaced, centers_[block]);
  hpwl_.set_center(block, target);
  const double rise = length() - before;
  hpwl_.set_center(displaced, centers_[displaced]);
  hpwl_.set_center(block, centers_[block]);
  const double slack = wire_annealing.screening_slack * mean_side_ * node_weight_;
  return rise < allowance + slack +
                    excess_weight_ * decoder_.accepted().excess * wire_annealing.screening_slack;
}

void WireChain::judge(const Move& move, double allowance) {
  const double excess = decoder_.accepted().excess;
  const double likely_gain = wire_annealing.likely_gain * mean_side_ * node_weight_;
  const DecodeLimit cutoff{.excess = excess + (allowance + likely_gain) / excess_weight_};
  const std::optional<Packing> trial = decoder_.attempt(pair_.slots(), move.first, cutoff);
  if (!trial) return pair_.undo();

  const auto changed = [&] { return pair_.slots().subspan(move.first); };
  for (const Slot& slot : changed()) hpwl_.set_center(slot.block, center_of(slot));
  if (netlist_.has_offsets()) show_poses(move);
  const double length = hpwl_.total();
  if (length - length_ + excess_weight_ * (trial->excess - excess) <= allowance) {
    decoder_.accept(pair_.slots(), move.first);
    pair_.keep();
    for (const Slot& slot : changed()) centers_[slot.block] = center_of(slot);
    length_ = length;
    record_.offer(pair_, trial->excess, length);
    return;
  }
  decoder_.discard(pair_.slots(), move.first);
  pair_.undo();
  for (const Slot& slot : changed()) hpwl_.set_center(slot.block, centers_[slot.block]);
  if (netlist_.has_offsets()) show_poses(move);
}

void WireChain::show_poses(const Move& move) {
  for (const Slot& slot : pair_.slots().subspan(move.first)) {
    if (slot.block != move.blocks[0] && slot.block != move.blocks[1]) continue;
    hpwl_.set_shape(slot.block, shapes_.shape(slot.block, slot.pose), slot.pose.orient);
  }
}

RealPoint WireChain::center_of(const Slot& slot) const {
  const Size size = slot.pose.footprint;
  const Point corner = decoder_.corner_of(slot) - Point{size.width, size.height};
  return has_halos_ ? shapes_.placed(slot.block, slot.pose, corner).box.center()
                    : Rect::at(corner, size).center();
}

void WireChain::map_blocks() {
  const Rect& frame = problem_.frame;
  const auto cell = [&](Point point, Axis axis) {
    return static_cast<int>(std::clamp<Coord>(
        (point - frame.low())[axis] * map_side_ / (frame.size()[axis] + 1), 0, map_side_ - 1));
  };
  for (const Slot& slot : pair_.slots()) {
    const Point high = decoder_.corner_of(slot);
    const Point low = high - Point{slot.pose.footprint.width, slot.pose.footprint.height};
    for (int row = cell(low, Axis::y); row <= cell(high, Axis::y); ++row) {
      std::fill(&map_[row * map_side_ + cell(low, Axis::x)],
                &map_[row * map_side_ + cell(high, Axis::x)] + 1, slot.block);
    }
  }
}

int WireChain::block_near(int block) {
  const Rect& frame = problem_.frame;
  const Size size = pair_[pair_.step_of(block)].pose.footprint;
  const auto cell = [&](Axis axis) {
    const double reach = reach_ + static_cast<double>(size[axis]) / 2;
    const double at = centers_[block][axis] - static_cast<double>(frame.low()[axis]) +
                      reach * random_.signed_unit();
    return static_cast<int>(std::clamp(at * map_side_ / static_cast<double>(frame.size()[axis] + 1),
                                       0.0, map_side_ - 1.0));
  };
  const int row = cell(Axis::y);
  return map_[row * map_side_ + cell(Axis::x)];
}

int WireChain::round_moves() const {
  return std::clamp(300'000 / pair_.size(), 20, 1000);
}

double WireChain::round_work() const {
  return round_moves() *
         (300 + 2.5 * pair_.size() + 0.15 * static_cast<double>(netlist_.pins().size())) * 1e-9;
}

double WireChain::energy() const {
  // Chains adapt their own prices, so they are compared at a common one.
  return length_ + node_weight_ / mean_side_ * decoder_.accepted().excess;
}

void WireChain::follow(const WireChain& other) {
  pair_ = other.pair_;
  excess_weight_ = other.excess_weight_;
  length_ = measure_from_scratch();
}

}  // namespace quoin
