#include "placers/chip/macros/macro_legalizer.hpp"

#include "placers/chip/macros/rule_distance.hpp"
#include "placers/chip/power/powered_places.hpp"

namespace quoin {
namespace {

/// Costs are distances from the goal, in sides of the unit.
struct InsertionCosts {
  double mirroring = Tuned("insertion.mirroring", 0.4);
  double turning = Tuned("insertion.turning", 2);
  double sliver = Tuned("insertion.sliver", 6);
  double buried_pins = Tuned("insertion.buried_pins", 8);
  double unpowered = Tuned("insertion.unpowered", 50);
  /// A sliver under --min-channel, and a rule that is not met.
  double soft_rule = Tuned("insertion.soft_rule", 200);
  double hard_rule = Tuned("insertion.hard_rule", 1e4);
  /// Only for a rule, or for any room at all, does a unit look further.
  double longest_reach = Tuned("insertion.longest_reach", 5);
  double work_per_step = Tuned("insertion.work_per_step", 3e-9);
  /// So much work for each macro shows a core too crowded to be filled this way.
  double most_work_per_macro = Tuned("insertion.most_work_per_macro", 1.5e-3);
  /// So much is done in any case, as an arrangement that is left half made is of no use.
  double grace_work = Tuned("insertion.grace_work", 0.6);
};
const InsertionCosts insertion;

double side_of(const Rect& box) {
  return std::sqrt(std::max(1.0, box.real_area()));
}

/// Those of the rising `shifts` along y that keep `box` off the obstacles, which rise too.
void free_shifts(const Rect& box, std::span<const Rect> obstacles, std::span<const Coord> shifts,
                 std::vector<Coord>& free) {
  free.clear();
  auto next = shifts.begin();
  for (const Rect& obstacle : obstacles) {
    if (gap(obstacle, box, Axis::x) >= 0 || !obstacle.has_area() || !box.has_area()) continue;
    for (; next != shifts.end() && box.top + *next <= obstacle.bottom; ++next)
      free.push_back(*next);
    next = std::lower_bound(next, shifts.end(), obstacle.top - box.bottom);
  }
  free.insert(free.end(), next, shifts.end());
}

}  // namespace

MacroLegalizer::MacroLegalizer(const Problem& problem, const PinChannels& channels,
                               std::vector<PlacedBlock> macros, const Tidiness& tidiness)
    : problem_(problem),
      channels_(channels),
      tidiness_(tidiness),
      macros_(std::move(macros)),
      rules_of_(macros_.size()) {
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (macros_[macro].placed && !problem.design.blocks[macro].is_overlay)
      placed_.push_back(outline_of({{macro, macros_[macro]}}));
  }
  for (const RelativeConstraint& constraint : problem.limits.relative_constraints) {
    for (const int macro : constraint.blocks) rules_of_[macro].push_back(&constraint);
  }
}

MacroLegalizer::Outline MacroLegalizer::outline_of(const Unit& unit) const {
  std::optional<Outline> all;
  for (const auto& [macro, placed] : unit) {
    const Rect footprint = problem_.limits.blocks[macro].footprint(placed);
    const Outline own{
        footprint,
        grown(footprint, channels_.beyond_halos(macro, placed.orient, tidiness_.channel_factor)),
        grown(placed.box, channels_.needed(macro, placed.orient))};
    all = all ? Outline{hull(all->footprint, own.footprint), hull(all->clearance, own.clearance),
                        hull(all->access, own.access)}
              : own;
  }
  return all.value_or(Outline{});
}

Rect MacroLegalizer::shift_range(const Unit& unit) const {
  Rect range = Rect::everywhere();
  for (const auto& [macro, placed] : unit)
    range =
        intersection(range, problem_.corner_range(macro, placed).moved(Point{} - placed.box.low()));
  return range;
}

/// The moves that bring an edge of the unit against something or in line with it, shortest first.
std::vector<Coord> MacroLegalizer::shifts_along(Axis axis, const Unit& unit, const Outline& own,
                                                const Rect& range, Coord reach) {
  const Lattice grid(problem_.design.grid());
  const Coord origin = unit[0].placed.box.low()[axis];
  std::vector<Coord> shifts;
  const auto at_least = [&](Coord shift) {
    shifts.push_back(grid.at_or_above(origin + shift) - origin);
  };
  const auto at_most = [&](Coord shift) {
    shifts.push_back(grid.at_or_below(origin + shift) - origin);
  };
  const Coord low = own.footprint.low()[axis];
  const Coord high = own.footprint.high()[axis];
  const auto after = [&](Coord edge) {
    at_least(edge - low);
    at_least(edge - own.clearance.low()[axis]);
  };
  const auto before = [&](Coord edge) {
    at_most(edge - high);
    at_most(edge - own.clearance.high()[axis]);
  };
  const Coord channel = channels_.safe_width();
  at_least(0);
  at_least(range.low()[axis]);
  at_most(range.high()[axis]);
  at_least(problem_.frame.low()[axis] + channel - low);
  at_most(problem_.frame.high()[axis] - channel - high);
  at_least(problem_.design.chip->floor.die.low()[axis] + channel - own.access.low()[axis]);
  at_most(problem_.design.chip->floor.die.high()[axis] - channel - own.access.high()[axis]);
  for (const Rect& box : obstacles_) {
    after(box.high()[axis]);
    before(box.low()[axis]);
  }
  for (const auto& [footprint, clearance, access] : neighbours_) {
    at_least(footprint.low()[axis] - low);
    at_most(footprint.high()[axis] - high);
    at_least(std::max(clearance.high()[axis], footprint.high()[axis] + channel) - low);
    at_most(std::min(clearance.low()[axis], footprint.low()[axis] - channel) - high);
  }
  for (const auto& [macro, placed] : unit) {
    macros_[macro] = placed;
    for (const RelativeConstraint* rule : rules_of_[macro]) {
      if (const auto shift = shift_to_meet(*rule, macros_, macro, axis)) at_least(*shift);
      const auto* far = std::get_if<relative::Far>(&rule->kind);
      const PlacedBlock& other =
          macros_[rule->blocks[rule->blocks[0] == macro ? rule->blocks.size() - 1 : 0]];
      if (far == nullptr || !other.placed) continue;
      at_least(other.box.high()[axis] + far->distance - placed.box.low()[axis]);
      at_most(other.box.low()[axis] - far->distance - placed.box.high()[axis]);
    }
    macros_[macro].placed = false;
  }
  if (const PoweredPlaces* places = problem_.powered_places) {
    const auto& [macro, placed] = unit[0];
    for (const Coord shift : std::vector(shifts)) {
      const auto [down, up] =
          places->moves_to_power(macro, {placed.box.moved(axis, shift), placed.orient}, axis);
      if (up == 0) continue;
      at_most(shift + down);
      at_least(shift + up);
    }
  }
  const Coord start = range.clamp({})[axis];
  std::erase_if(shifts, [&](Coord shift) {
    return shift < range.low()[axis] || shift > range.high()[axis] ||
           std::abs(shift - start) > reach;
  });
  std::ranges::sort(shifts, {},
                    [&](Coord shift) { return std::pair(std::abs(shift - start), shift); });
  shifts.erase(std::unique(shifts.begin(), shifts.end()), shifts.end());
  return shifts;
}

double MacroLegalizer::macro_penalty(const Outline& own) const {
  const Rect& box = own.footprint;
  const double sliver =
      problem_.constraints.min_channel > 0 ? insertion.hard_rule : insertion.sliver;
  double cost = problem_.design.chip->floor.die.contains(own.access) ? 0 : insertion.buried_pins;
  double contact = 0;
  // A channel of just the width that is wanted counts as half a contact.
  const auto face = [&](Axis axis, Coord width, Coord wanted, Coord length) {
    if (width < problem_.closed_below[axis]) {
      contact += static_cast<double>(length);
    } else if (width < channels_.least_width()) {
      cost += sliver;
    } else if (wanted >= 0 && wanted < problem_.closed_below[axis] + problem_.design.grid()) {
      contact += static_cast<double>(length) / 2;
    }
  };
  for (const Axis axis : both_axes) {
    const Coord length = box.size()[across(axis)];
    face(axis, box.low()[axis] - problem_.frame.low()[axis], -1, length);
    face(axis, problem_.frame.high()[axis] - box.high()[axis], -1, length);
  }
  const Rect surroundings = grown(own.clearance, channels_.safe_width() + 1);
  for (const Outline& other : neighbours_) {
    if (!overlap(surroundings, other.clearance)) continue;
    if (overlap(own.clearance, other.footprint) || overlap(box, other.clearance))
      cost += insertion.buried_pins;
    for (const Axis axis : both_axes) {
      Coord length = intersection(box, other.footprint).size()[across(axis)];
      if (length <= 0) continue;
      // Contact with a neighbour that is out of line counts for less.
      const Point low = box.low() - other.footprint.low();
      const Point high = box.high() - other.footprint.high();
      if (low[across(axis)] != 0 && high[across(axis)] != 0) length /= 2;
      face(axis, gap(box, other.footprint, axis),
           std::min(gap(own.clearance, other.footprint, axis), gap(box, other.clearance, axis)),
           length);
    }
  }
  const double perimeter = std::max(1.0, 2 * static_cast<double>(box.width() + box.height()));
  return cost + tidiness_.attraction * std::max(0.0, 1 - contact / perimeter);
}

double MacroLegalizer::rule_cost(const Unit& unit, Point shift, double side) {
  double cost = 0;
  for (const auto& [macro, placed] : unit)
    macros_[macro] = {placed.box.moved(shift), placed.orient};
  for (const Member& member : unit) {
    if (problem_.powered_places != nullptr &&
        !problem_.powered_places->is_powered(member.macro, macros_[member.macro]))
      cost += insertion.unpowered;
    for (const RelativeConstraint* rule : rules_of_[member.macro]) {
      steps_ += std::ssize(rule->blocks);
      if (const Coord distance = rule_distance(problem_, *rule, macros_, member.macro);
          distance > 0)
        cost += (rule->soft ? insertion.soft_rule : insertion.hard_rule) *
                (1 + static_cast<double>(distance) / side / 100);
    }
  }
  for (const Member& member : unit) macros_[member.macro].placed = false;
  return cost;
}

void MacroLegalizer::search_within(Coord reach, const Unit& unit, double handicap, Choice& best) {
  const Rect range = shift_range(unit);
  if (range.is_inverted() || handicap >= best.cost) return;
  const Outline own = outline_of(unit);
  const Point start = range.clamp({});
  const Rect window = grown(own.clearance.moved(start), reach + channels_.safe_width());
  neighbours_.clear();
  obstacles_.clear();
  for (const Outline& other : placed_) {
    if (!overlap(other.clearance, window)) continue;
    neighbours_.push_back(other);
    obstacles_.push_back(other.footprint);
  }
  for (const Keepout& keepout : problem_.limits.keepouts) {
    const auto is_bound = [&](const Member& member) { return keepout.applies_to(member.macro); };
    if (overlap(keepout.box, window) && std::ranges::any_of(unit, is_bound))
      obstacles_.push_back(keepout.box);
  }
  steps_ += std::ssize(placed_) + std::ssize(problem_.limits.keepouts) +
            200 * (1 + std::ssize(obstacles_));

  const double side = side_of(own.footprint);
  std::vector<Coord> ys = shifts_along(Axis::y, unit, own, range, reach);
  std::ranges::sort(ys);
  const std::vector<Coord> xs = shifts_along(Axis::x, unit, own, range, reach);
  std::ranges::sort(obstacles_, {}, &Rect::bottom);
  std::vector<Coord> free_ys;
  for (const Coord x : xs) {
    if (handicap + static_cast<double>(std::abs(x - start.x)) / side >= best.cost) break;
    free_shifts(own.footprint.moved(Axis::x, x), obstacles_, ys, free_ys);
    std::ranges::sort(free_ys, {}, [&](Coord y) { return std::pair(std::abs(y - start.y), y); });
    steps_ += std::ssize(obstacles_) + 4 * std::ssize(free_ys);
    for (const Coord y : free_ys) {
      double cost =
          handicap + static_cast<double>(std::abs(x - start.x) + std::abs(y - start.y)) / side;
      if (cost >= best.cost) break;
      const Outline there = own.moved({x, y});
      steps_ += 20 + std::ssize(neighbours_);
      cost += macro_penalty(there);
      if (cost >= best.cost || (cost += rule_cost(unit, {x, y}, side)) >= best.cost) continue;
      best = {cost, unit};
      for (Member& member : best.unit) member.placed.box = member.placed.box.moved({x, y});
    }
  }
}

bool MacroLegalizer::take_best(std::span<const std::pair<Unit, double>> variants) {
  const double side = side_of(outline_of(variants[0].first).footprint);
  Choice best;
  for (Coord reach = 1 + std::llround(1.5 * side);; reach *= 2) {
    for (const auto& [unit, handicap] : variants) search_within(reach, unit, handicap, best);
    // Further out, even the snuggest place would cost more.
    if (best.cost < static_cast<double>(reach) / side + tidiness_.attraction / 2 ||
        (best.cost<insertion.unpowered&& static_cast<double>(reach)> insertion.longest_reach *
         side) ||
        reach > problem_.frame.size().longer())
      break;
  }
  for (const Member& member : best.unit) {
    macros_[member.macro] = member.placed;
    placed_.push_back(outline_of({member}));
  }
  return !best.unit.empty();
}

bool MacroLegalizer::insert(const Unit& unit) {
  return take_best(std::array{std::pair(unit, 0.0)});
}

bool MacroLegalizer::insert(int macro, const PlacedBlock& goal) {
  std::vector<std::pair<Unit, double>> variants{{{{macro, goal}}, 0}};
  for (const Orient orient : all_orients) {
    if (!problem_.limits.blocks[macro].orients.contains(orient)) continue;
    const Size size = oriented(goal.shape(), orient);
    const Point corner = goal.box.low() + Point{(goal.box.width() - size.width) / 2,
                                                (goal.box.height() - size.height) / 2};
    const Unit unit{{macro, {Rect::at(corner, size), orient}}};
    const auto is_alike = [&, own = outline_of(unit)](const std::pair<Unit, double>& variant) {
      const Outline other = outline_of(variant.first);
      return other.footprint == own.footprint && other.access == own.access;
    };
    if (std::ranges::none_of(variants, is_alike))
      variants.emplace_back(unit, is_turned(orient) == is_turned(goal.orient) ? insertion.mirroring
                                                                              : insertion.turning);
  }
  return take_best(variants);
}

bool MacroLegalizer::insert_each(Unit goals, const Budget* budget) {
  std::ranges::stable_sort(goals, {}, [&](const Member& goal) {
    const Rect& box = goal.placed.box;
    const Margins to_edge = margins_between(box, problem_.frame);
    const Coord across_x = std::min(to_edge.left, to_edge.right);
    const Coord across_y = std::min(to_edge.bottom, to_edge.top);
    const bool is_free =
        !problem_.limits.blocks[goal.macro].is_confined() && rules_of_[goal.macro].empty();
    // Areas within a factor of two count as equal.
    return std::tuple(is_free, -std::ilogb(1 + box.real_area()),
                      3 * std::min(across_x, across_y) + std::max(across_x, across_y));
  });
  return std::ranges::all_of(goals, [&](const Member& goal) {
    const bool gives_up =
        budget != nullptr && work() > insertion.grace_work &&
        (budget->expired() || work() > insertion.most_work_per_macro * problem_.size());
    return !gives_up && insert(goal.macro, goal.placed);
  });
}

double MacroLegalizer::work() const {
  return insertion.work_per_step * static_cast<double>(steps_);
}

}  // namespace quoin
