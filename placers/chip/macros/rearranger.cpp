#include "placers/chip/macros/rearranger.hpp"

#include <utility>

#include "placers/chip/macros/lattice.hpp"
#include "placers/chip/macros/macro_wires.hpp"
#include "placers/chip/power/powered_places.hpp"

namespace quoin {
namespace {

enum class Change { move, form_array, mirror, flip, swap, turn, settle, reassign };

struct RearrangeParameters {
  /// Each proposal draws from these, so what is listed twice is twice as likely.
  std::array<Change, 12> changes{Change::move,       Change::move,       Change::move,
                                 Change::form_array, Change::form_array, Change::form_array,
                                 Change::mirror,     Change::flip,       Change::swap,
                                 Change::turn,       Change::settle,     Change::reassign};
  std::array<double, 6> channel_factors{1, 1, 2, 3, 5, 8};
  /// A strong one lines macros up, and a weak one leaves them where their wires want them.
  double least_attraction = Tuned("rearranging.least_attraction", 0.1);
  double most_attraction = Tuned("rearranging.most_attraction", 2);
  /// A mixed-size placement is stretched from the core's centre by up to this share.
  double most_stretch = Tuned("rearranging.most_stretch", 0.1);
  /// How often its larger groups of one shape go on a lattice, and how lightly they then drift.
  double lattice_chance = Tuned("rearranging.lattice_chance", 0.7);
  std::size_t smallest_lattice = Tuned("rearranging.smallest_lattice", 6);
  double lattice_attraction = Tuned("rearranging.lattice_attraction", 0.3);
  double lattice_work_per_macro = Tuned("rearranging.lattice_work_per_macro", 6e-5);
  double corner_chance = Tuned("rearranging.corner_chance", 0.2);
  double edge_chance = Tuned("rearranging.edge_chance", 0.3);
  double family_chance = Tuned("rearranging.family_chance", 0.3);
  double turn_chance = Tuned("rearranging.turn_chance", 0.3);
  double eviction_chance = Tuned("rearranging.eviction_chance", 0.6);
  double reassign_chance = Tuned("rearranging.reassign_chance", 0.3);
  /// The longest and the shortest of the steps that are not to an edge, in sides of the core.
  double longest_step = Tuned("rearranging.longest_step", 0.4);
  double shortest_step = Tuned("rearranging.shortest_step", 0.02);
};
const RearrangeParameters rearranging;

Tidiness drawn_tidiness(Random& random) {
  return {geometric(rearranging.least_attraction, rearranging.most_attraction, random.unit()),
          random.pick(rearranging.channel_factors)};
}

Unit members_of(std::span<const int> chosen, const Macros& macros) {
  Unit unit;
  for (const int macro : chosen) unit.push_back({macro, macros[macro]});
  return unit;
}

PlacedBlock centered_at(RealPoint center, Size shape, Orient orient) {
  Unit unit{{0, {Rect::at({}, oriented(shape, orient)), orient}}};
  move_to(center, unit);
  return unit[0].placed;
}

/// Where a point of a macro is drawn to.
struct Pull {
  int macro;
  /// From its centre, in orientation N.
  RealPoint offset;
  RealPoint to;
};

/// Those of the I/O pins that macros are wired to, or with none to where the layout has the macros.
std::vector<Pull> pulls_in(const Design& design, const MultilevelNetlist& netlist,
                           const Layout& layout) {
  std::vector<Pull> pulls;
  for (const Net& net : design.nets) {
    const std::span<const Pin> pins = design.pins_of(net);
    const auto macro = std::ranges::find(pins, Owner::block, &Pin::owner);
    const auto port = std::ranges::find(pins, Owner::terminal, &Pin::owner);
    if (pins.size() == 2 && macro != pins.end() && port != pins.end())
      pulls.push_back(
          {macro->index, macro->offset, to_real(layout.at[netlist.point_of(port->terminal())])});
  }
  for (int macro = 0; std::ssize(pulls) == macro && macro < design.block_count(); ++macro)
    pulls.push_back({macro, {}, layout.macros[macro].box.center()});
  return pulls;
}

/// Mirrors `unit` about its middle if that brings it nearer to its pulls, and all its members may.
void mirror_toward(const Problem& problem, std::span<const Pull> pulls, Axis axis, Unit& unit) {
  const double middle = center_of(unit)[axis];
  Macros members(problem.size(), PlacedBlock::nowhere());
  for (const auto& [macro, placed] : unit) {
    if (!problem.limits.blocks[macro].orients.contains(mirrored(placed.orient, axis))) return;
    members[macro] = placed;
  }
  double agreement = 0;
  for (const auto& [macro, offset, to] : pulls) {
    const RealPoint at = members[macro].box.center() + oriented(offset, members[macro].orient);
    if (members[macro].placed) agreement += (at[axis] - middle) * (to[axis] - middle);
  }
  if (agreement >= 0) return;
  for (auto& [macro, placed] : unit) {
    const Coord shift = std::llround(2 * middle) - placed.box.low()[axis] - placed.box.high()[axis];
    placed = {placed.box.moved(axis, shift), mirrored(placed.orient, axis)};
  }
}

/// Brings its first macro onto the nearest of these lines that keeps it all in the core.
void return_under_straps(const Problem& problem, Axis axis, const Lattice& lines, Unit& unit) {
  const Coord at = unit[0].placed.box.low()[axis];
  auto [low, high] = std::pair(-unbounded, unbounded);
  for (const auto& [macro, placed] : unit) {
    const Rect range = problem.corner_range(macro, placed);
    low = std::max(low, at + range.low()[axis] - placed.box.low()[axis]);
    high = std::min(high, at + range.high()[axis] - placed.box.low()[axis]);
  }
  const Coord line = std::max(lines.at_or_above(low), lines.at_or_below(std::min(at, high)));
  for (Member& member : unit) member.placed.box = member.placed.box.moved(axis, line - at);
}

}  // namespace

Rearranger::Rearranger(const Problem& problem, const MultilevelNetlist& netlist)
    : problem_(problem),
      netlist_(netlist),
      channels_(problem),
      stitcher_(problem, channels_, netlist.cell_density()),
      families_(macro_families(problem)) {
  for (const std::vector<int>& family : families_)
    free_macros_.insert(free_macros_.end(), family.begin(), family.end());
}

/// A rule between macros is met only if they are all inserted anew.
void Rearranger::add_related(Plan& plan, const Macros& macros) const {
  std::vector<bool> is_planned(macros.size());
  for (const Member& member : plan.singles) is_planned[member.macro] = true;
  for (const Unit& array : plan.arrays) {
    for (const Member& member : array) is_planned[member.macro] = true;
  }
  for (std::size_t before = SIZE_MAX;
       std::exchange(before, plan.singles.size()) != plan.singles.size();) {
    for (const RelativeConstraint& rule : problem_.limits.relative_constraints) {
      if (std::ranges::none_of(rule.blocks, [&](int macro) { return is_planned[macro]; })) continue;
      for (const int macro : rule.blocks) {
        if (is_planned[macro] || problem_.limits.blocks[macro].is_pinned()) continue;
        is_planned[macro] = true;
        plan.singles.push_back({macro, macros[macro]});
      }
    }
  }
}

/// The members of an array rule go in as that array, wherever the plan has them on the whole.
void Rearranger::follow_array_rules(Plan& plan, const Macros& macros, Random& random) const {
  for (const RelativeConstraint& rule : problem_.limits.relative_constraints) {
    const auto* array = std::get_if<relative::Array>(&rule.kind);
    if (array == nullptr) continue;
    const auto is_member = [&](const Member& member) {
      return std::ranges::count(rule.blocks, member.macro) > 0;
    };
    Unit goals;
    const auto take_from = [&](Unit& unit) {
      std::ranges::copy_if(unit, std::back_inserter(goals), is_member);
      std::erase_if(unit, is_member);
    };
    take_from(plan.singles);
    std::ranges::for_each(plan.arrays, take_from);
    if (goals.empty()) continue;
    const bool turns = is_turned(goals[0].placed.orient);
    Unit unit =
        array_of(problem_, channels_, rule.blocks,
                 ArrayShape::drawn(array->columns, turns, plan.tidiness.channel_factor, random),
                 center_of(goals));
    // A member that is pinned holds the whole array.
    for (const auto& [macro, placed] : Unit(unit)) {
      if (problem_.limits.blocks[macro].is_pinned())
        move_to(center_of(unit) + macros[macro].box.center() - placed.box.center(), unit);
    }
    std::erase_if(unit, [&](const Member& member) {
      return problem_.limits.blocks[member.macro].is_pinned();
    });
    plan.arrays.insert(plan.arrays.begin(), std::move(unit));
  }
  std::erase_if(plan.arrays, [](const Unit& unit) { return unit.empty(); });
}

std::optional<Macros> Rearranger::carry_out(Plan plan, Macros macros, Worker& worker) const {
  add_related(plan, macros);
  follow_array_rules(plan, macros, worker.random);
  for (const Member& member : plan.singles) macros[member.macro].placed = false;
  for (const Unit& array : plan.arrays) {
    for (const Member& member : array) macros[member.macro].placed = false;
  }
  // In a tight core, channels and then the goals themselves are given up.
  for (const Tidiness& tidiness :
       {plan.tidiness, Tidiness{plan.tidiness.attraction, 1}, Tidiness{20, 0}}) {
    MacroLegalizer legalizer(problem_, channels_, macros, tidiness);
    Unit singles = plan.singles;
    for (const Unit& array : plan.arrays) {
      if (!legalizer.insert(array)) singles.insert(singles.end(), array.begin(), array.end());
    }
    const bool fits = legalizer.insert_each(std::move(singles), &worker.budget);
    worker.work += legalizer.work();
    if (fits) return legalizer.macros();
    if (worker.budget.expired()) break;
  }
  return std::nullopt;
}

Macros Rearranger::reassign(const Layout& layout, Macros macros, Worker& worker) const {
  const MacroWires wires(problem_, netlist_, layout);
  wires.reassign(macros, [&, before = macros](int macro, const PlacedBlock& placed) {
    return channels_.has_access(macro, placed, before);
  });
  worker.work += wires.work();
  return macros;
}

void Rearranger::line_up(Plan& plan, const Macros& macros, Worker& worker) const {
  const Tidiness tidiness = plan.tidiness;
  for (const std::vector<int>& group : macros_by_shape(problem_, macros)) {
    if (group.size() < rearranging.smallest_lattice) continue;
    const auto first = std::stable_partition(
        plan.singles.begin(), plan.singles.end(),
        [&](const Member& goal) { return !std::ranges::binary_search(group, goal.macro); });
    snap_to_lattice(problem_, channels_, tidiness, {first, plan.singles.end()}, worker.random);
    worker.work += rearranging.lattice_work_per_macro * static_cast<double>(group.size());
    plan.tidiness.attraction = rearranging.lattice_attraction;
  }
}

std::optional<Macros> Rearranger::legalize_spread(const Layout& spread, Worker& worker) const {
  Random& random = worker.random;
  Plan plan{.singles = members_of(free_macros_, spread.macros), .tidiness = drawn_tidiness(random)};
  const double stretch = random.coin() ? 0 : rearranging.most_stretch * random.unit();
  for (Member& goal : plan.singles) {
    const RealPoint way = goal.placed.box.center() - problem_.frame.center();
    goal.placed.box =
        goal.placed.box.moved({std::llround(stretch * way.x), std::llround(stretch * way.y)});
  }
  if (random.chance(rearranging.lattice_chance)) line_up(plan, spread.macros, worker);
  const std::optional<Macros> macros = carry_out(std::move(plan), spread.macros, worker);
  return macros ? std::optional(reassign(spread, *macros, worker)) : std::nullopt;
}

std::optional<Macros> Rearranger::inserted(const Macros& goals, const Macros& macros,
                                           const Tidiness& tidiness, Worker& worker) const {
  Plan plan{.singles = members_of(free_macros_, goals), .tidiness = tidiness};
  std::erase_if(plan.singles,
                [&](const Member& goal) { return goal.placed == macros[goal.macro]; });
  return carry_out(std::move(plan), macros, worker);
}

std::optional<Macros> Rearranger::place_stitched(const Layout& spread, int attempt,
                                                 Worker& worker) const {
  Plan plan{.arrays = stitcher_.groups(attempt, worker), .tidiness = drawn_tidiness(worker.random)};
  const std::vector<Pull> pulls = pulls_in(problem_.design, netlist_, spread);
  std::vector<bool> is_grouped(problem_.size());
  for (Unit& group : plan.arrays) {
    Unit loose = group;
    for (Member& member : loose) {
      member.placed = spread.macros[member.macro];
      is_grouped[member.macro] = true;
    }
    const Point stitched_at = group[0].placed.box.low();
    move_to(center_of(loose), group);
    for (const Axis axis : both_axes) {
      const Coord period =
          problem_.powered_places != nullptr ? problem_.powered_places->period(axis) : 0;
      period > 0 ? return_under_straps(
                       problem_, axis,
                       Lattice(period, {(stitched_at[axis] % period + period) % period}), group)
                 : mirror_toward(problem_, pulls, axis, group);
    }
  }
  plan.singles = members_of(free_macros_, spread.macros);
  std::erase_if(plan.singles, [&](const Member& member) { return is_grouped[member.macro]; });
  return carry_out(std::move(plan), spread.macros, worker);
}

/// Those that do not fill a whole row go singly.
void Rearranger::add_array(std::vector<int> members, RealPoint center, Plan& plan,
                           Random& random) const {
  const int count = static_cast<int>(members.size());
  const int lines =
      static_cast<int>(std::lround(geometric(1, std::sqrt(count) + 0.49, random.unit())));
  const int columns = random.coin() ? lines : count / lines;
  Unit unit = array_of(problem_, channels_, members,
                       ArrayShape::drawn(columns, random.chance(rearranging.turn_chance),
                                         plan.tidiness.channel_factor, random),
                       center);
  const auto rest = unit.begin() + count / columns * columns;
  plan.singles.insert(plan.singles.end(), rest, unit.end());
  plan.arrays.emplace_back(unit.begin(), rest);
}

std::optional<Macros> Rearranger::place_as_arrays(Worker& worker) const {
  Random& random = worker.random;
  Plan plan{.tidiness = drawn_tidiness(random)};
  for (const std::vector<int>& family : families_) {
    const bool is_halved = family.size() >= 4 && random.coin();
    const auto middle = family.begin() + std::ssize(family) / (is_halved ? 2 : 1);
    add_array({family.begin(), middle}, some_place(problem_.frame.center(), random), plan, random);
    if (is_halved)
      add_array({middle, family.end()}, some_place(problem_.frame.center(), random), plan, random);
  }
  std::ranges::stable_sort(plan.arrays, std::greater(), [](const Unit& unit) {
    return unit[0].placed.box.area() * std::ssize(unit);
  });
  return carry_out(std::move(plan), centered_blocks(problem_).blocks, worker);
}

/// A family, or some neighbours of one size: few as often as many.
std::vector<int> Rearranger::some_macros(const Macros& macros, Random& random) const {
  if (random.chance(rearranging.family_chance)) return random.pick(families_);
  const int first = random.pick(free_macros_);
  std::vector<int> alike;
  std::ranges::copy_if(free_macros_, std::back_inserter(alike),
                       [&](int macro) { return macros[macro].shape() == macros[first].shape(); });
  std::ranges::stable_sort(alike, {}, [&](int macro) {
    const RealPoint way = macros[macro].box.center() - macros[first].box.center();
    return way.x * way.x + way.y * way.y;
  });
  alike.resize(static_cast<std::size_t>(
      geometric(1, static_cast<double>(alike.size()) + 0.99, random.unit())));
  return alike;
}

RealPoint Rearranger::some_place(RealPoint from, Random& random) const {
  const RealPoint low = to_real(problem_.frame.low());
  const RealPoint high = to_real(problem_.frame.high());
  const double kind = random.unit();
  const double step = geometric(rearranging.shortest_step, rearranging.longest_step, random.unit());
  const Axis along = both_axes[random.below(2)];
  for (const Axis axis : both_axes) {
    if (kind >= rearranging.corner_chance + rearranging.edge_chance) {
      from[axis] += step * (high[axis] - low[axis]) * random.signed_unit();
    } else {
      const bool is_free = kind >= rearranging.corner_chance && axis == along;
      from[axis] = std::lerp(low[axis], high[axis], is_free ? random.unit() : random.below(2));
    }
  }
  return from;
}

Rearranger::Plan Rearranger::some_change(const Macros& macros, Random& random) const {
  Plan plan{.tidiness = drawn_tidiness(random)};
  std::vector<int> chosen = some_macros(macros, random);
  Unit unit = members_of(chosen, macros);
  const RealPoint center = center_of(unit);
  const Axis axis = both_axes[random.below(2)];
  const auto orient = [&](Member& member, Orient wanted, RealPoint at) {
    const bool may = problem_.limits.blocks[member.macro].orients.contains(wanted);
    member.placed = centered_at(at, member.placed.shape(), may ? wanted : member.placed.orient);
  };
  switch (random.pick(rearranging.changes)) {
    case Change::move:
      move_to(some_place(center, random), unit);
      if (unit.size() > 1 && random.coin()) plan.arrays.push_back(std::exchange(unit, {}));
      break;
    case Change::form_array:
      add_array(std::move(chosen), random.coin() ? center : some_place(center, random), plan,
                random);
      return plan;
    case Change::mirror:
      for (const double line = random.coin() ? center[axis] : problem_.frame.center()[axis];
           Member & member : unit) {
        RealPoint at = member.placed.box.center();
        at[axis] = 2 * line - at[axis];
        orient(member, mirrored(member.placed.orient, axis), at);
      }
      break;
    case Change::flip:
      for (Member& member : unit)
        orient(member, mirrored(member.placed.orient, axis), member.placed.box.center());
      break;
    case Change::turn:
      for (const Orient wanted = random.pick(all_orients); Member & member : unit)
        orient(member, wanted, member.placed.box.center());
      break;
    case Change::swap:
      if (const int other = random.pick(free_macros_); other != unit[0].macro) {
        unit = {unit[0], {other, macros[other]}};
        orient(unit[0], macros[other].orient, macros[other].box.center());
        orient(unit[1], macros[chosen[0]].orient, macros[chosen[0]].box.center());
      }
      break;
    case Change::settle:
      break;
    case Change::reassign:
      return plan;
  }
  plan.singles = std::move(unit);
  return plan;
}

/// Macros in the way of the plan's goals give way: aside, or to the places that it frees.
void Rearranger::evict(Plan& plan, const Macros& macros, Random& random) const {
  Unit goals = plan.singles;
  for (Unit array : plan.arrays) {
    Rect box = array[0].placed.box;
    for (const Member& member : array) box = hull(box, member.placed.box);
    const Rect corners = grown(problem_.frame, {0, 0, -box.width(), -box.height()});
    move_to(Rect::at(corners.clamp(box.low()), box.size()).center(), array);
    goals.insert(goals.end(), array.begin(), array.end());
  }
  std::vector<bool> is_planned(macros.size());
  for (const Member& goal : goals) is_planned[goal.macro] = true;
  const bool trades_places = random.coin();
  // They go in last, so the planned singles must be in before them.
  for (const Member& single : std::exchange(plan.singles, {})) plan.arrays.push_back({single});
  for (const int macro : free_macros_) {
    const auto intruder = std::ranges::find_if(
        goals, [&](const Member& goal) { return overlap(goal.placed.box, macros[macro].box); });
    if (is_planned[macro] || intruder == goals.end()) continue;
    plan.singles.push_back(
        {macro, centered_at(macros[trades_places ? intruder->macro : macro].box.center(),
                            macros[macro].shape(), macros[macro].orient)});
  }
}

std::optional<Macros> Rearranger::changed(const Layout& layout, Worker& worker) const {
  if (free_macros_.empty()) return std::nullopt;
  Plan plan = some_change(layout.macros, worker.random);
  if (plan.arrays.empty() && plan.singles.empty()) return reassign(layout, layout.macros, worker);
  if (worker.random.chance(rearranging.eviction_chance)) evict(plan, layout.macros, worker.random);
  const std::optional<Macros> macros = carry_out(std::move(plan), layout.macros, worker);
  return macros && worker.random.chance(rearranging.reassign_chance)
             ? reassign(layout, *macros, worker)
             : macros;
}

}  // namespace quoin
