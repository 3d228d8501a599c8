#include "placers/blocks/overlap/overlap_chain.hpp"

#include <utility>

#include "placers/common/hot.hpp"
namespace quoin {

OverlapChain::OverlapChain(const Problem& problem, const Shapes& shapes, const FlatNetlist& netlist,
                           const OverlapSchedule& schedule, const Placement& start, double heat,
                           std::uint64_t seed)
    : problem_(problem),
      shapes_(shapes),
      netlist_(netlist),
      heat_(heat),
      mean_side_(problem.mean_side()),
      node_weight_(netlist.mean_node_weight()),
      schedule_(schedule),
      has_halos_(problem.limits.has_halos()),
      has_relative_(!problem.limits.relative_constraints.empty()),
      grid_(problem.design.grid()),
      sweeps_per_round_(std::clamp(1000 / problem.size(), 1, 8)),
      random_(seed),
      state_{OverlapCost(problem), IncrementalHpwl(netlist, problem.size(), problem.frame),
             DensityPenalty(problem.frame, overlap_parameters.density_bin_side * mean_side_,
                            schedule_.density_limit),
             RelativeCost(problem, node_weight_),
             (heat < 1 ? overlap_parameters.warm_start_price : 1.0) * node_weight_ / mean_side_},
      net_boxes_(state_.wires.make_net_boxes()),
      partner_net_boxes_(net_boxes_),
      record_(start) {
  for (int block = 0; block < problem.size(); ++block) {
    const PlacedBlock& at = start.blocks[block];
    Pose pose = shapes.first_pose(block);
    if (at.placed)
      pose = shapes.pose(block, at.orient,
                         shapes.is_soft(block) ? at.shape() : shapes.shape(block, pose));
    const Point corner = at.placed ? problem.footprint(block, start).low() : Point{};
    for (int tries = 0; tries < 100 && !confined(block, pose, corner); ++tries)
      pose = shapes.changed(block, pose, random_);
    commit(block, confined(block, pose, corner)
                      .value_or(Footprint{Rect::at(corner, pose.footprint), pose.orient}));
    const bool is_rigid = problem.limits.blocks[block].is_pinned() && !shapes.is_soft(block) &&
                          shapes.orients(block).size() == 1;
    if (!is_rigid) movable_.push_back(block);
  }
  state_.overlaps.copy_boxes(boxes_);
  violators_.reserve(problem.size());
}

std::optional<Footprint> OverlapChain::confined(int block, const Pose& pose, Point corner) const {
  const Rect& frame = problem_.frame;
  Rect range{frame.left, frame.bottom, frame.right - pose.footprint.width,
             frame.top - pose.footprint.height};
  if (problem_.limits.blocks[block].is_confined()) {
    const PlacedBlock inner = shapes_.placed(block, pose, {});
    range = problem_.corner_range(block, inner).moved(Point{} - inner.box.low());
  }
  if (range.is_inverted()) return std::nullopt;
  corner = range.clamp(corner);
  if (grid_ > 1) {
    const Point inner = shapes_.placed(block, pose, corner).box.low();
    corner = range.clamp(corner - Point{inner.x % grid_, inner.y % grid_});
  }
  return Footprint{Rect::at(corner, pose.footprint), pose.orient};
}

PlacedBlock OverlapChain::placed(int block, const Footprint& footprint) const {
  return has_halos_ ? shapes_.placed(block, footprint.pose(), footprint.box.low())
                    : PlacedBlock{footprint.box, footprint.orient};
}

double OverlapChain::field_cost(const IncrementalHpwl::NetBoxes& net_boxes,
                                const Footprint& footprint) {
  const PlacedBlock inner = placed(net_boxes.block, footprint);
  const double relative_cost =
      has_relative_ && state_.relative.binds(net_boxes.block)
          ? state_.relative.cost(net_boxes.block, {inner.box, footprint.box})
          : 0;
  return state_.wires.length(net_boxes, inner) + state_.density.cost(footprint.box) + relative_cost;
}

void OverlapChain::update_fields(int block, const Footprint& footprint) {
  const PlacedBlock inner = placed(block, footprint);
  state_.wires.move(block, inner);
  if (has_relative_) state_.relative.move(block, {inner.box, footprint.box});
}

void OverlapChain::commit(int block, const Footprint& footprint) {
  state_.overlaps.move(block, footprint);
  update_fields(block, footprint);
}

/// A corner that puts a box of `size` flush with a side of `with`, or centred on it, in each axis.
Point OverlapChain::aligned(const Rect& with, Size size) {
  const int choice = random_.below(9);
  return {with.left + (with.width() - size.width) * (choice % 3) / 2,
          with.bottom + (with.height() - size.height) * (choice / 3) / 2};
}

Footprint OverlapChain::shifted(int block, const Footprint& from) {
  if (has_relative_ && state_.relative.binds(block) &&
      random_.chance(overlap_parameters.repair_chance))
    return repaired(block, from);
  const int kind = random_.below(100);
  if (kind < (shapes_.is_soft(block) ? overlap_parameters.reshape_percent_soft
                                     : overlap_parameters.reshape_percent_hard)) {
    const Pose pose = shapes_.changed(block, from.pose(), random_);
    if (pose != from.pose())
      return confined(block, pose, aligned(from.box, pose.footprint)).value_or(from);
  }
  return confined(block, from.pose(), from.box.low() + random_step()).value_or(from);
}

/// Mostly small and along one axis, now and then large.
Point OverlapChain::random_step() {
  const double scale = random_.unit();
  const double reach = 1.5 * static_cast<double>(grid_) +
                       overlap_parameters.shift_reach * mean_side_ * scale * scale * scale;
  const int axes = random_.below(5);
  return {static_cast<Coord>((axes < 3 ? reach : 0) * random_.signed_unit()),
          static_cast<Coord>((axes > 1 ? reach : 0) * random_.signed_unit())};
}

int OverlapChain::partner_for(int block, const Footprint& from) {
  if (random_.chance(overlap_parameters.alike_swap_chance))
    return random_.pick(shapes_.alike(block));
  const auto near = [&](Axis axis) {
    const double reach =
        overlap_parameters.swap_reach * mean_side_ + static_cast<double>(from.box.size()[axis]) / 2;
    return static_cast<Coord>(from.box.center()[axis] + reach * random_.signed_unit());
  };
  return state_.overlaps.block_at({near(Axis::x), near(Axis::y)});
}

/// `cost` is what `block` pays at `from`.
bool OverlapChain::try_swap(int block, const Footprint& from, double cost) {
  const int partner = partner_for(block, from);
  if (partner < 0 || partner == block) return false;
  const Footprint other = footprint_of(partner);
  std::optional<Footprint> mine;
  std::optional<Footprint> theirs;
  if (random_.chance(overlap_parameters.passing_swap_chance)) {
    // Neighbours pass each other, and together take up what they did before.
    const Axis axis =
        gap(from.box, other.box, Axis::x) > gap(from.box, other.box, Axis::y) ? Axis::x : Axis::y;
    const Coord mirror =
        hull(from.box, other.box).low()[axis] + hull(from.box, other.box).high()[axis];
    const auto passed = [&](const Rect& box) {
      return box.moved(axis, mirror - box.low()[axis] - box.high()[axis]).low();
    };
    mine = confined(block, from.pose(), passed(from.box));
    theirs = confined(partner, other.pose(), passed(other.box));
  } else {
    const Pose my_pose = shapes_.fitted(block, from.pose(), other.box.size(), random_);
    const Pose their_pose = shapes_.fitted(partner, other.pose(), from.box.size(), random_);
    mine = confined(block, my_pose, aligned(other.box, my_pose.footprint));
    theirs = confined(partner, their_pose, aligned(from.box, their_pose.footprint));
  }
  if (!mine || !theirs) return false;

  const OverlapCost& overlaps = state_.overlaps;
  const double allowance = temperature_ * random_.exponential();
  double rise = field_cost(net_boxes_, *mine) - cost +
                state_.overlap_price * (overlaps.overlap_cost(block, *mine, partner) +
                                        overlaps.pair_cost(block, *mine, partner, *theirs) +
                                        overlaps.overlap_cost(partner, *theirs, block) -
                                        overlaps.overlap_cost(partner, other, block));
  // The partner's wires are the dearest part to work out, and seldom gain more than this.
  const RealPoint way = theirs->box.center() - other.box.center();
  if (rise > allowance + 0.5 * node_weight_ * (std::abs(way.x) + std::abs(way.y))) return false;

  update_fields(block, *mine);
  state_.wires.gather(partner, partner_net_boxes_);
  rise += field_cost(partner_net_boxes_, *theirs) - field_cost(partner_net_boxes_, other);
  if (rise > allowance) return false;
  commit(block, *mine);
  commit(partner, *theirs);
  return true;
}

QUOIN_HOT void OverlapChain::visit(int block) {
  if (has_relative_ && state_.relative.binds(block) &&
      random_.chance(overlap_parameters.group_move_chance))
    try_moving_together(block);
  state_.wires.gather(block, net_boxes_);
  Footprint footprint = footprint_of(block);
  double cost = field_cost(net_boxes_, footprint) +
                state_.overlap_price * state_.overlaps.overlap_cost(block, footprint, block);
  for (int count = 0; count < overlap_parameters.shifts_per_visit; ++count) {
    const Footprint trial = shifted(block, footprint);
    const double limit = cost + temperature_ * random_.exponential();
    double trial_cost = field_cost(net_boxes_, trial);
    if (trial_cost > limit) continue;
    trial_cost += state_.overlap_price * state_.overlaps.overlap_cost(block, trial, block);
    if (trial_cost > limit) continue;
    footprint = trial;
    cost = trial_cost;
  }
  for (int count = 0; count < overlap_parameters.swaps_per_visit; ++count) {
    if (try_swap(block, footprint, cost)) return;
  }
  commit(block, footprint);
}

/// Spends up to about `most_visits` on the blocks that overlap, and returns how many it took.
int OverlapChain::visit_violators(int most_visits) {
  int visits = 0;
  while (visits < most_visits) {
    state_.overlaps.reweigh(schedule_.weight_rise, overlap_parameters.closing_fade, violators_);
    if (has_relative_)
      state_.relative.reweigh(schedule_.weight_rise, overlap_parameters.closing_fade, violators_);
    if (violators_.empty()) break;
    for (const int block : violators_) visit(block);
    visits += static_cast<int>(violators_.size()) + problem_.size() / 16;
  }
  return visits;
}

void OverlapChain::run(double fraction) {
  const double cooled = 1 - heat_ * (1 - fraction);
  temperature_ =
      geometric(overlap_parameters.first_temperature, schedule_.last_temperature, cooled) *
      mean_side_ * node_weight_;
  const std::int64_t visits = sweeps_per_round_ * std::ssize(movable_);
  for (std::int64_t done = 0; done < visits;) {
    for (std::size_t count = 0; const int block : movable_) {
      // One sweep of a huge heap takes many seconds.
      if (++count % overlap_parameters.visits_between_looks == 0 && deadline_ &&
          deadline_->expired())
        return;
      visit(block);
    }
    done += std::ssize(movable_);
    if (cooled > schedule_.closing) done += visit_violators(static_cast<int>(movable_.size()));
  }
  evaluations_ +=
      visits * (overlap_parameters.shifts_per_visit + overlap_parameters.swaps_per_visit);
  adapt(cooled, heat_ * (fraction - std::exchange(last_fraction_, fraction)));

  state_.length = state_.wires.total();
  if (state_.overlap == 0 && state_.deviation.hard.breaks == 0 &&
      score() < record_length_.value_or(Bounds::infinity)) {
    record_length_ = score();
    for (int block = 0; block < problem_.size(); ++block)
      record_.blocks[block] = placed(block, footprint_of(block));
  }
}

/// `step` is the part of the schedule that the last round took. Short runs have to adapt faster.
void OverlapChain::adapt(double cooled, double step) {
  const bool is_closing = cooled > schedule_.closing;
  state_.overlaps.copy_boxes(boxes_);
  state_.density.update(boxes_, std::clamp(100.0 * step, 0.02, 0.5) * node_weight_ / mean_side_);
  state_.overlap = state_.overlaps.reweigh(overlap_parameters.round_rise,
                                           overlap_parameters.round_fade, violators_);
  state_.deviation = state_.relative.reweigh(overlap_parameters.round_rise,
                                             overlap_parameters.round_fade, violators_);
  const double penalty =
      is_closing ? overlap_parameters.closing_penalty * mean_side_ * mean_side_ : 0;
  state_.overlaps.set_penalty(penalty);

  state_.relative.set_prices(state_.overlap_price,
                             std::max(2.0 * penalty, overlap_parameters.least_constraint_penalty *
                                                         mean_side_ * mean_side_));

  const double wanted =
      is_closing ? 0
                 : geometric(overlap_parameters.first_overlap, overlap_parameters.last_overlap,
                             cooled / schedule_.closing);
  // The longer overlaps persist, the faster their price rises.
  const double ramp =
      is_closing ? overlap_parameters.closing_ramp +
                       overlap_parameters.closing_ramp_growth * (cooled - schedule_.closing)
                 : overlap_parameters.ramp;
  const double factor = std::min(overlap_parameters.largest_price_factor, 1 + ramp * step);
  const bool is_too_much =
      state_.overlap > wanted * static_cast<double>(problem_.design.block_area()) ||
      (is_closing && state_.deviation.hard.breaks > 0);
  state_.overlap_price =
      std::clamp(is_too_much ? state_.overlap_price * factor : state_.overlap_price / factor,
                 overlap_parameters.least_price * node_weight_ / mean_side_,
                 schedule_.highest_price * node_weight_ / mean_side_);
}

void OverlapChain::adopt(const Placement& placement) {
  for (const int block : movable_) {
    const Pose pose = shapes_.pose_of(block, placement.blocks[block]);
    commit(block, confined(block, pose, problem_.footprint(block, placement).low())
                      .value_or(footprint_of(block)));
  }
}

double OverlapChain::round_work() const {
  double pin_reads = 0;
  for (const FlatNetlist::Net& net : netlist_.nets()) pin_reads += net.degree * (8.0 + net.degree);
  for (const RelativeConstraint& constraint : problem_.limits.relative_constraints)
    pin_reads += 30 * std::pow(constraint.blocks.size(),
                               std::holds_alternative<relative::Joined>(constraint.kind) ? 3 : 2);
  return sweeps_per_round_ *
         (std::max<double>(1, static_cast<double>(movable_.size())) *
              (1200 + 0.1 * problem_.size()) +
          1.5 * pin_reads) *
         1e-9;
}

double OverlapChain::energy() const {
  // Chains adapt their own prices, so they are compared at a common one.
  const RelativeCost::Deviation& deviation = state_.deviation.hard;
  const double faults = state_.overlap + mean_side_ * (static_cast<double>(deviation.length) +
                                                       0.1 * mean_side_ * deviation.breaks);
  return score() + overlap_parameters.common_price * node_weight_ / mean_side_ * faults;
}

/// The wirelength, and a surcharge for each broken soft constraint.
double OverlapChain::score() const {
  return state_.length + overlap_parameters.soft_violation_cost * node_weight_ * mean_side_ *
                             state_.deviation.soft.breaks;
}

Progress OverlapChain::progress() const {
  return {.stage = "squeezing", .hpwl = record_length_, .working_hpwl = state_.wires.total()};
}

Placement OverlapChain::current() const {
  Placement placement;
  for (int block = 0; block < problem_.size(); ++block)
    placement.blocks.push_back(placed(block, footprint_of(block)));
  return placement;
}

}  // namespace quoin
