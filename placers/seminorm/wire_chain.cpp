#include "placers/seminorm/wire_chain.hpp"

#include <utility>

namespace quoin {

WireChain::WireChain(const Problem& problem, const Shapes& shapes, const Netlist& netlist,
                     const SequencePair& start, double heat, std::uint64_t seed)
    : problem_(problem),
      shapes_(shapes),
      netlist_(netlist),
      heat_(heat),
      mean_side_(problem.mean_side()),
      mean_pull_(netlist.mean_pull()),
      has_halos_(problem.limits.has_halos()),
      random_(seed),
      pair_(start),
      decoder_(problem),
      meter_(netlist, problem.size(), problem.frame),
      centers_(problem.size()),
      length_(measure_from_scratch()),
      excess_weight_((heat < 1 ? 30 : 1) * mean_pull_ / mean_side_),
      record_(pair_, decoder_.accepted().excess, length_),
      map_side_(2 * static_cast<int>(std::sqrt(problem.size()))),
      map_(map_side_ * map_side_) {}

double WireChain::measure_from_scratch() {
  decoder_.accept(pair_.slots());
  for (const Slot& slot : pair_.slots()) {
    meter_.set_center(slot.block, centers_[slot.block] = center_of(slot));
    meter_.set_shape(slot.block, shapes_.shape(slot.block, slot.pose), slot.pose.orient);
  }
  return meter_.total();
}

void WireChain::run(double fraction) {
  const double cooled = 1 - heat_ * (1 - fraction);
  // From a move of one block side for a mean block, down to a seventieth of that.
  const double temperature = geometric(1.0, 0.015, cooled) * mean_side_ * mean_pull_;
  reach_ = mean_side_ * geometric(4.0, 2.0, cooled);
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

  const double wanted_excess =
      0.05 * mean_side_ * mean_side_ * std::sqrt(pair_.size()) * (1 - cooled / 0.7);
  const bool is_too_loose =
      wanted_excess > 0 ? excess_sum > wanted_excess * moves : 10 * legal_moves < moves;
  // A short run has few rounds to adapt in, so it takes larger steps.
  const double factor =
      std::clamp(1 + 40 * (fraction - std::exchange(last_fraction_, fraction)), 1.02, 1.5);
  excess_weight_ = std::clamp(is_too_loose ? excess_weight_ * factor : excess_weight_ / factor,
                              1e-3 * mean_pull_ / mean_side_, 1e3 * mean_pull_ / mean_side_);

  // In a tight outline a chain may never find its way back in, so it returns to its best fit.
  if (legal_moves > 0 || wanted_excess > 0) last_fit_ = fraction;
  if (fraction > last_fit_ + 0.04 && record_.legal_cost()) {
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
  // In percent: a few turns, up to 45 reinsertions, up to 80 swaps nearby, and then swaps by size.
  const int kind = random_.below(100);
  if (kind < (shapes_.is_soft(block) ? 25 : 6)) {
    const Pose pose = shapes_.changed(block, slot.pose, random_);
    if (pose == slot.pose) return std::nullopt;
    return Move{pair_.set_pose(step, pose), {block, block}};
  }

  const int partner = kind >= 80 ? random_.pick(shapes_.alike(block)) : block_near(block);
  const int other = pair_.step_of(partner);
  if (partner == block) return std::nullopt;
  if (kind >= 45) {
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
bool WireChain::is_promising(int block, Spot target, int displaced, double allowance) {
  const auto length = [&] {
    return meter_.around(block) + (displaced != block ? meter_.around(displaced) : 0);
  };
  const double before = length();
  meter_.set_center(displaced, centers_[block]);
  meter_.set_center(block, target);
  const double rise = length() - before;
  meter_.set_center(displaced, centers_[displaced]);
  meter_.set_center(block, centers_[block]);
  const double benefit_of_doubt = 0.3 * mean_side_ * mean_pull_;
  return rise < allowance + benefit_of_doubt + excess_weight_ * decoder_.accepted().excess * 0.3;
}

void WireChain::judge(const Move& move, double allowance) {
  const double excess = decoder_.accepted().excess;
  const double likely_gain = 0.5 * mean_side_ * mean_pull_;
  const Cutoff cutoff{.excess = excess + (allowance + likely_gain) / excess_weight_};
  const std::optional<Packing> trial = decoder_.attempt(pair_.slots(), move.first, cutoff);
  if (!trial) return pair_.undo();

  const auto changed = [&] { return pair_.slots().subspan(move.first); };
  for (const Slot& slot : changed()) meter_.set_center(slot.block, center_of(slot));
  if (netlist_.has_offsets()) show_poses(move);
  const double length = meter_.total();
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
  for (const Slot& slot : changed()) meter_.set_center(slot.block, centers_[slot.block]);
  if (netlist_.has_offsets()) show_poses(move);
}

void WireChain::show_poses(const Move& move) {
  for (const Slot& slot : pair_.slots().subspan(move.first)) {
    if (slot.block != move.blocks[0] && slot.block != move.blocks[1]) continue;
    meter_.set_shape(slot.block, shapes_.shape(slot.block, slot.pose), slot.pose.orient);
  }
}

Spot WireChain::center_of(const Slot& slot) const {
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
  return length_ + mean_pull_ / mean_side_ * decoder_.accepted().excess;
}

void WireChain::follow(const WireChain& other) {
  pair_ = other.pair_;
  excess_weight_ = other.excess_weight_;
  length_ = measure_from_scratch();
}

}  // namespace quoin
