#include "placers/squeeze/squeeze_chain.hpp"

#include <utility>

#include "placers/search/hot.hpp"
namespace quoin {
namespace {

constexpr int nudges_per_visit = 4;
constexpr int swaps_per_visit = 2;
/// The rates at which weights rise and fade in each round, and fade at each look while untangling.
constexpr double round_rise = 0.01;
constexpr double round_fade = 0.02;
constexpr double untangling_fade = 0.003;

}  // namespace

SqueezeChain::SqueezeChain(const Problem& problem, const Shapes& shapes, const Netlist& netlist,
                           const Placement& start, double heat, std::uint64_t seed)
    : problem_(problem),
      shapes_(shapes),
      netlist_(netlist),
      heat_(heat),
      mean_side_(problem.mean_side()),
      mean_pull_(netlist.mean_pull()),
      schedule_(problem),
      has_halos_(problem.limits.has_halos()),
      has_ties_(!problem.limits.ties.empty()),
      grid_(problem.design.grid()),
      sweeps_per_round_(std::clamp(1000 / problem.size(), 1, 8)),
      random_(seed),
      state_{Crowd(problem),
             WireField(netlist, problem.size(), problem.frame),
             Pressure(problem.frame, 1.5 * mean_side_, schedule_.density_limit),
             TieField(problem, mean_pull_),
             std::vector<Orient>(problem.size()),
             (heat < 1 ? 4.0 : 1.0) * mean_pull_ / mean_side_},
      pull_(state_.wires.make_pull()),
      partner_pull_(pull_),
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
    settle(block, confined(block, pose, corner)
                      .value_or(Stand{Rect::at(corner, pose.footprint), pose.orient}));
    const bool is_rigid = problem.limits.blocks[block].is_pinned() && !shapes.is_soft(block) &&
                          shapes.orients(block).size() == 1;
    if (!is_rigid) movable_.push_back(block);
  }
  state_.crowd.copy_boxes(boxes_);
  tangled_.reserve(problem.size());
}

std::optional<SqueezeChain::Stand> SqueezeChain::confined(int block, const Pose& pose,
                                                          Point corner) const {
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
  return Stand{Rect::at(corner, pose.footprint), pose.orient};
}

PlacedBlock SqueezeChain::placed(int block, const Stand& stand) const {
  return has_halos_ ? shapes_.placed(block, stand.pose(), stand.box.low())
                    : PlacedBlock{stand.box, stand.orient};
}

double SqueezeChain::field_cost(const WireField::Pull& pull, const Stand& stand) {
  const PlacedBlock inner = placed(pull.block, stand);
  const double tie_cost = has_ties_ && state_.ties.binds(pull.block)
                              ? state_.ties.cost(pull.block, {inner.box, stand.box})
                              : 0;
  return state_.wires.length(pull, inner) + state_.pressure.cost(stand.box) + tie_cost;
}

void SqueezeChain::announce(int block, const Stand& stand) {
  const PlacedBlock inner = placed(block, stand);
  state_.wires.move(block, inner);
  if (has_ties_) state_.ties.move(block, {inner.box, stand.box});
}

void SqueezeChain::settle(int block, const Stand& stand) {
  state_.crowd.move(block, stand.box);
  state_.orients[block] = stand.orient;
  announce(block, stand);
}

/// A corner that puts a box of `size` flush with a side of `with`, or centred on it, in each axis.
Point SqueezeChain::aligned(const Rect& with, Size size) {
  const int choice = random_.below(9);
  return {with.left + (with.width() - size.width) * (choice % 3) / 2,
          with.bottom + (with.height() - size.height) * (choice / 3) / 2};
}

SqueezeChain::Stand SqueezeChain::nudged(int block, const Stand& from) {
  if (has_ties_ && state_.ties.binds(block) && random_.chance(0.25)) return mended(block, from);
  const int kind = random_.below(100);
  if (kind < (shapes_.is_soft(block) ? 40 : 20)) {
    const Pose pose = shapes_.changed(block, from.pose(), random_);
    if (pose != from.pose())
      return confined(block, pose, aligned(from.box, pose.footprint)).value_or(from);
  }
  return confined(block, from.pose(), from.box.low() + random_step()).value_or(from);
}

/// Mostly small and along one axis, now and then large.
Point SqueezeChain::random_step() {
  const double scale = random_.unit();
  const double reach = 1.5 * static_cast<double>(grid_) + 1.5 * mean_side_ * scale * scale * scale;
  const int axes = random_.below(5);
  return {static_cast<Coord>((axes < 3 ? reach : 0) * random_.signed_unit()),
          static_cast<Coord>((axes > 1 ? reach : 0) * random_.signed_unit())};
}

int SqueezeChain::partner_for(int block, const Stand& from) {
  if (random_.chance(0.05)) return random_.pick(shapes_.alike(block));
  const auto near = [&](Axis axis) {
    const double reach = 1.2 * mean_side_ + static_cast<double>(from.box.size()[axis]) / 2;
    return static_cast<Coord>(from.box.center()[axis] + reach * random_.signed_unit());
  };
  return state_.crowd.block_at({near(Axis::x), near(Axis::y)});
}

/// `cost` is what `block` pays at `from`.
bool SqueezeChain::try_swap(int block, const Stand& from, double cost) {
  const int partner = partner_for(block, from);
  if (partner < 0 || partner == block) return false;
  const Stand other = stand_of(partner);
  std::optional<Stand> mine;
  std::optional<Stand> theirs;
  if (random_.chance(0.33)) {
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

  const Crowd& crowd = state_.crowd;
  const double allowance = temperature_ * random_.exponential();
  double rise = field_cost(pull_, *mine) - cost +
                state_.overlap_price * (crowd.overlap_cost(block, mine->box, partner) +
                                        crowd.pair_cost(block, mine->box, partner, theirs->box) +
                                        crowd.overlap_cost(partner, theirs->box, block) -
                                        crowd.overlap_cost(partner, other.box, block));
  // The partner's wires are the dearest part to work out, and seldom gain more than this.
  const Spot way = theirs->box.center() - other.box.center();
  if (rise > allowance + 0.5 * mean_pull_ * (std::abs(way.x) + std::abs(way.y))) return false;

  announce(block, *mine);
  state_.wires.gather(partner, partner_pull_);
  rise += field_cost(partner_pull_, *theirs) - field_cost(partner_pull_, other);
  if (rise > allowance) return false;
  settle(block, *mine);
  settle(partner, *theirs);
  return true;
}

QUOIN_HOT void SqueezeChain::visit(int block) {
  if (has_ties_ && state_.ties.binds(block) && random_.chance(0.3)) try_moving_together(block);
  state_.wires.gather(block, pull_);
  Stand stand = stand_of(block);
  double cost = field_cost(pull_, stand) +
                state_.overlap_price * state_.crowd.overlap_cost(block, stand.box, block);
  for (int count = 0; count < nudges_per_visit; ++count) {
    const Stand trial = nudged(block, stand);
    const double limit = cost + temperature_ * random_.exponential();
    double trial_cost = field_cost(pull_, trial);
    if (trial_cost > limit) continue;
    trial_cost += state_.overlap_price * state_.crowd.overlap_cost(block, trial.box, block);
    if (trial_cost > limit) continue;
    stand = trial;
    cost = trial_cost;
  }
  for (int count = 0; count < swaps_per_visit; ++count) {
    if (try_swap(block, stand, cost)) return;
  }
  settle(block, stand);
}

/// Spends up to about `most_visits` on the blocks that overlap, and returns how many it took.
int SqueezeChain::untangle(int most_visits) {
  int visits = 0;
  while (visits < most_visits) {
    state_.crowd.reweigh(schedule_.weight_rise, untangling_fade, tangled_);
    if (has_ties_) state_.ties.reweigh(schedule_.weight_rise, untangling_fade, tangled_);
    if (tangled_.empty()) break;
    for (const int block : tangled_) visit(block);
    visits += static_cast<int>(tangled_.size()) + problem_.size() / 16;
  }
  return visits;
}

void SqueezeChain::run(double fraction) {
  const double cooled = 1 - heat_ * (1 - fraction);
  temperature_ = geometric(SqueezeSchedule::first_temperature, schedule_.last_temperature, cooled) *
                 mean_side_ * mean_pull_;
  const std::int64_t visits = sweeps_per_round_ * std::ssize(movable_);
  for (std::int64_t done = 0; done < visits;) {
    for (const int block : movable_) visit(block);
    done += std::ssize(movable_);
    if (cooled > schedule_.closing) done += untangle(static_cast<int>(movable_.size()));
  }
  evaluations_ += visits * (nudges_per_visit + swaps_per_visit);
  adapt(cooled, heat_ * (fraction - std::exchange(last_fraction_, fraction)));

  state_.length = state_.wires.total();
  if (state_.overlap == 0 && state_.strain.hard.breaks == 0 &&
      score() < record_length_.value_or(Bounds::infinity)) {
    record_length_ = score();
    for (int block = 0; block < problem_.size(); ++block)
      record_.blocks[block] = placed(block, stand_of(block));
  }
}

/// `step` is the part of the schedule that the last round took. Short runs have to adapt faster.
void SqueezeChain::adapt(double cooled, double step) {
  const bool is_closing = cooled > schedule_.closing;
  state_.crowd.copy_boxes(boxes_);
  state_.pressure.update(boxes_, std::clamp(100.0 * step, 0.02, 0.5) * mean_pull_ / mean_side_);
  state_.overlap = state_.crowd.reweigh(round_rise, round_fade, tangled_);
  state_.strain = state_.ties.reweigh(round_rise, round_fade, tangled_);
  const double toll = is_closing ? SqueezeSchedule::closing_toll * mean_side_ * mean_side_ : 0;
  state_.crowd.set_toll(toll);
  // Ties pay a toll from the start, or they would never be exactly met.
  state_.ties.set_prices(state_.overlap_price,
                         std::max(2.0 * toll, 0.02 * mean_side_ * mean_side_));

  const double wanted = is_closing
                            ? 0
                            : geometric(SqueezeSchedule::first_overlap,
                                        SqueezeSchedule::last_overlap, cooled / schedule_.closing);
  // The longer the last overlaps hold out, the faster their price rises.
  const double haste = is_closing ? 10.0 + 300.0 * (cooled - schedule_.closing) : 20;
  const double factor = std::min(1.5, 1 + haste * step);
  const bool is_too_much =
      state_.overlap > wanted * static_cast<double>(problem_.design.block_area()) ||
      (is_closing && state_.strain.hard.breaks > 0);
  state_.overlap_price =
      std::max(1e-3 * mean_pull_ / mean_side_,
               is_too_much ? state_.overlap_price * factor : state_.overlap_price / factor);
}

double SqueezeChain::round_work() const {
  double pin_reads = 0;
  for (const Netlist::Net& net : netlist_.nets()) pin_reads += net.degree * (8.0 + net.degree);
  for (const Tie& tie : problem_.limits.ties)
    pin_reads +=
        30 * std::pow(tie.blocks.size(), std::holds_alternative<tie::Joined>(tie.kind) ? 3 : 2);
  return sweeps_per_round_ *
         (std::max<double>(1, static_cast<double>(movable_.size())) *
              (1200 + 0.1 * problem_.size()) +
          1.5 * pin_reads) *
         1e-9;
}

double SqueezeChain::energy() const {
  // Chains adapt their own prices, so they are compared at a common one.
  const TieField::Strain& strain = state_.strain.hard;
  const double faults = state_.overlap + mean_side_ * (static_cast<double>(strain.length) +
                                                       0.1 * mean_side_ * strain.breaks);
  return score() + 3.0 * mean_pull_ / mean_side_ * faults;
}

/// The wirelength, and for each broken wish a surcharge of one or two blocks' wires.
double SqueezeChain::score() const {
  return state_.length + 1.5 * mean_pull_ * mean_side_ * state_.strain.soft.breaks;
}

Progress SqueezeChain::progress() const {
  return {.stage = "squeezing", .hpwl = record_length_, .working_hpwl = state_.wires.total()};
}

Placement SqueezeChain::current() const {
  Placement placement;
  for (int block = 0; block < problem_.size(); ++block)
    placement.blocks.push_back(placed(block, stand_of(block)));
  return placement;
}

}  // namespace quoin
