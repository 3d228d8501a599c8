#include "placers/chip/io_pins/pin_assignment.hpp"

#include <map>
#include <numeric>

#include "floorplan/metrics/wirelength.hpp"
#include "placers/common/assignment.hpp"

namespace quoin {
namespace {

struct PinParameters {
  int runs_per_resolution = Tuned("pin_parameters.runs_per_resolution", 3);
  /// Among runs that lengthen a net equally, the one nearer to its middle wins.
  double centering = Tuned("pin_parameters.centering", 0.02);
  double work_per_pin = Tuned("pin_parameters.work_per_pin", 2.5e-7);
  double work_per_choice = Tuned("pin_parameters.work_per_choice", 1.5e-7);
};
const PinParameters pin_parameters;

/// A pin on no net has an inverted box, and may go anywhere.
double added_length(const Rect& box, Point slot) {
  if (box.is_inverted()) return 0;
  const Point way = slot - box.clamp(slot);
  const RealPoint off = to_real(slot) - box.center();
  return static_cast<double>(std::abs(way.x) + std::abs(way.y)) +
         pin_parameters.centering * (std::abs(off.x) + std::abs(off.y));
}

IdVector<TerminalId, int> numbered_pins(const Problem& problem, const MultilevelNetlist& netlist) {
  IdVector<TerminalId, int> numbers(problem.design.terminals.size(), -1);
  for (int pin = 0; const TerminalId terminal : netlist.loose_terminals())
    numbers[terminal] = pin++;
  return numbers;
}

}  // namespace

PinAssigner::PinAssigner(const Problem& problem, const MultilevelNetlist& netlist,
                         const IdVector<TerminalId, int>& weights, int resolution)
    : problem_(problem),
      netlist_(netlist),
      resolution_(resolution),
      pin_of_terminal_(numbered_pins(problem, netlist)),
      rows_(problem, pin_of_terminal_) {
  const int count = static_cast<int>(netlist.loose_terminals().size());
  has_room_ = count == 0;
  if (count == 0) return;
  for (const TerminalId terminal : netlist.loose_terminals())
    weight_of_pin_.push_back(weights[terminal]);
  runs_ = free_pin_slots(problem, count, pin_parameters.runs_per_resolution * resolution);

  std::vector<std::vector<const PinRule*>> rules_of_pin(count);
  for (const PinRule& rule : problem.constraints.pin_rules) {
    for (const TerminalId terminal : rule.terminals) {
      if (pin_of_terminal_[terminal] >= 0)
        rules_of_pin[pin_of_terminal_[terminal]].push_back(&rule);
    }
  }
  std::map<std::vector<const PinRule*>, int> kinds;
  for (const std::vector<const PinRule*>& rules : rules_of_pin) {
    const auto [entry, is_new] = kinds.try_emplace(rules, kinds.size());
    kind_of_pin_.push_back(entry->second);
    if (is_new) runs_of_kind_.emplace_back();
    for (int index = 0; is_new && index < std::ssize(runs_); ++index) {
      const SlotRun& run = runs_[index];
      if (std::ranges::all_of(rules, [&](const PinRule* rule) {
            return rule->span.contains(run.side, run.slots[0][run.along()]);
          }))
        runs_of_kind_.back().push_back(index);
    }
  }
  const Rect& die = problem.design.chip->floor.die;
  for (const RealPoint goal : {to_real(die.low()), to_real(die.high()), die.center()}) {
    if (has_room_) break;
    safe_goals_.assign(count, goal);
    std::vector<PlacedTerminal> places(count);
    has_room_ =
        !choose_runs(std::vector(count, Rect{1, 1, 0, 0}), runs_beside_rows(safe_goals_, places), 1)
             .empty();
  }

  const int first = netlist.point_of(TerminalId(0));
  const auto is_loose = [&](int point) {
    return point >= first && point - first < std::ssize(pin_of_terminal_) &&
           pin_of_terminal_[TerminalId(point - first)] >= 0;
  };
  for (int level = 0; level <= netlist.coarsest(); ++level) {
    std::vector<int>& nets = nets_.emplace_back();
    for (int net = 0; net < netlist[level].nets.size(); ++net) {
      if (std::ranges::any_of(netlist[level].nets[net], is_loose)) nets.push_back(net);
    }
  }
}

/// For each pin, the box around the rest of its net. Pins that have only each other draw together.
std::vector<Rect> PinAssigner::net_boxes(const Layout& layout) const {
  const int first = netlist_.point_of(TerminalId(0));
  const auto pin_at = [&](int point) {
    return point >= first && point - first < std::ssize(pin_of_terminal_)
               ? pin_of_terminal_[TerminalId(point - first)]
               : -1;
  };
  std::vector<Rect> boxes(kind_of_pin_.size(), {1, 1, 0, 0});
  for (const int net : nets_[layout.level]) {
    const std::span<const int> points = netlist_[layout.level].nets[net];
    Bounds bounds;
    for (const int point : points) {
      if (pin_at(point) < 0) bounds.add(to_real(layout.at[point]));
    }
    if (bounds.empty()) bounds.add(to_real(layout.at[points[0]]));
    for (const int point : points) {
      if (pin_at(point) >= 0)
        boxes[pin_at(point)] = {static_cast<Coord>(bounds.low.x), static_cast<Coord>(bounds.low.y),
                                static_cast<Coord>(bounds.high.x),
                                static_cast<Coord>(bounds.high.y)};
    }
  }
  return boxes;
}

std::vector<SlotRun> PinAssigner::runs_beside_rows(std::span<const RealPoint> goals,
                                                   std::vector<PlacedTerminal>& places) const {
  if (!rows_.place(goals, places)) return {};
  std::vector<SlotRun> runs = runs_;
  for (SlotRun& run : runs) rows_.close_slots(run, places);
  return runs;
}

std::vector<int> PinAssigner::choose_runs(const std::vector<Rect>& boxes,
                                          std::span<const SlotRun> free, int stretch) const {
  if (free.empty()) return {};
  const Coord step = 1 + problem_.design.chip->floor.die.size().longer() / resolution_;
  std::map<std::array<Coord, 6>, std::vector<int>> alike;
  for (int pin = 0; const Rect& box : boxes) {
    const Rect key = box.is_inverted() ? Rect{step, step, 0, 0} : box;
    if (!rows_.holds(pin))
      alike[{kind_of_pin_[pin], weight_of_pin_[pin], key.left / step, key.bottom / step,
             key.right / step, key.top / step}]
          .push_back(pin);
    ++pin;
  }
  std::vector<int> supplies;
  std::vector<AssignmentCost> choices;
  for (const auto& [key, pins] : alike) {
    Rect sum;
    for (const int pin : pins) {
      const Rect& box = boxes[pin];
      sum = {sum.left + box.left, sum.bottom + box.bottom, sum.right + box.right,
             sum.top + box.top};
    }
    const auto count = std::ssize(pins);
    const Rect mean{sum.left / count, sum.bottom / count, sum.right / count, sum.top / count};
    for (const int run : runs_of_kind_[key[0]])
      choices.push_back({static_cast<int>(supplies.size()), run,
                         weight_of_pin_[pins[0]] *
                             added_length(mean, runs_[run].slots[runs_[run].slots.size() / 2])});
    supplies.push_back(static_cast<int>(count));
  }
  std::vector<int> capacities(runs_.size());
  for (std::size_t run = 0; run < runs_.size(); ++run)
    capacities[run] = stretch * static_cast<int>(free[run].slots.size());
  std::vector<int> run_of_pin(boxes.size(), -1);
  if (alike.empty()) return run_of_pin;
  const std::vector<int> flows = transport(supplies, capacities, choices);
  if (flows.empty()) return {};

  std::size_t choice = 0;
  for (int item = 0; auto& [key, pins] : alike) {
    for (auto left = pins.end(); choice < choices.size() && choices[choice].item == item;
         ++choice) {
      if (flows[choice] == 0) continue;
      // The run takes those of the pins that are left to which it is nearest.
      const SlotRun& run = runs_[choices[choice].slot];
      std::ranges::stable_sort(pins.begin(), left, std::greater(), [&](int pin) {
        return added_length(boxes[pin], run.slots[run.slots.size() / 2]);
      });
      for (int taken = 0; taken < flows[choice]; ++taken)
        run_of_pin[*--left] = choices[choice].slot;
    }
    ++item;
  }
  return run_of_pin;
}

std::vector<int> PinAssigner::take_nearest_runs(const std::vector<Rect>& boxes,
                                                std::span<const SlotRun> free) const {
  if (free.empty()) return {};
  std::vector<int> run_of_pin(boxes.size(), -1);
  std::vector<std::size_t> taken(runs_.size());
  std::vector<int> order(boxes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](int pin) { return runs_of_kind_[kind_of_pin_[pin]].size(); });
  for (const int pin : order) {
    if (rows_.holds(pin)) continue;
    double least = Bounds::infinity;
    for (const int run : runs_of_kind_[kind_of_pin_[pin]]) {
      const std::vector<Point>& slots = free[run].slots;
      if (taken[run] == slots.size()) continue;
      if (const double cost = added_length(boxes[pin], slots[slots.size() / 2]); cost < least)
        std::tie(run_of_pin[pin], least) = std::pair(run, cost);
    }
    if (least == Bounds::infinity) return {};
    ++taken[run_of_pin[pin]];
  }
  return run_of_pin;
}

void PinAssigner::put_in_order(std::vector<PlacedTerminal>& places) const {
  for (const PinRule& rule : problem_.constraints.pin_rules) {
    std::vector<int> pins;
    std::vector<PlacedTerminal> taken;
    for (const TerminalId terminal : rule.terminals) {
      if (!rule.is_ordered || pin_of_terminal_[terminal] < 0 ||
          rows_.holds(pin_of_terminal_[terminal]))
        continue;
      pins.push_back(pin_of_terminal_[terminal]);
      taken.push_back(places[pins.back()]);
    }
    std::ranges::stable_sort(
        taken, {}, [&](const PlacedTerminal& place) { return place.position[rule.span.along()]; });
    for (std::size_t index = 0; index < pins.size(); ++index) places[pins[index]] = taken[index];
  }
}

std::vector<PlacedTerminal> PinAssigner::assign(Layout& layout, PinChoice choice) const {
  const int count = static_cast<int>(kind_of_pin_.size());
  if (count == 0) return {};
  const std::vector<Rect> boxes = net_boxes(layout);
  std::vector<PlacedTerminal> places;
  for (const TerminalId terminal : netlist_.loose_terminals())
    places.push_back({to_real(layout.at[netlist_.point_of(terminal)])});
  std::vector<RealPoint> goals(boxes.size());
  std::ranges::transform(boxes, goals.begin(), &Rect::center);
  std::vector<SlotRun> free = runs_beside_rows(goals, places);
  std::vector<int> run_of_pin =
      choice == PinChoice::first_come ? take_nearest_runs(boxes, free) : std::vector<int>();
  if (run_of_pin.empty()) run_of_pin = choose_runs(boxes, free, has_room_ ? 1 : count);
  if (run_of_pin.empty() && !rows_.empty()) {
    free = runs_beside_rows(safe_goals_, places);
    run_of_pin = choose_runs(boxes, free, has_room_ ? 1 : count);
  }
  if (run_of_pin.empty()) return places;

  std::vector<std::vector<int>> pins_of_run(runs_.size());
  for (int pin = 0; pin < count; ++pin) {
    if (run_of_pin[pin] >= 0) pins_of_run[run_of_pin[pin]].push_back(pin);
  }
  for (std::size_t index = 0; index < runs_.size(); ++index) {
    const SlotRun& run = free[index];
    std::vector<int>& pins = pins_of_run[index];
    const auto goal = [&](int pin) { return goals[pin][run.along()]; };
    std::ranges::stable_sort(pins, {}, goal);
    std::vector<double> wanted(pins.size());
    std::ranges::transform(pins, wanted.begin(), [&](int pin) {
      const auto along = [&](Point slot) { return static_cast<double>(slot[run.along()]); };
      return std::ranges::lower_bound(run.slots, goal(pin), {}, along) - run.slots.begin();
    });
    for (int member = 0; const int slot : lined_up(wanted, static_cast<int>(run.slots.size())))
      places[pins[member++]] = {to_real(run.slots[slot]), run.layer};
  }
  put_in_order(places);
  for (int pin = 0; const TerminalId terminal : netlist_.loose_terminals())
    layout.at[netlist_.point_of(terminal)] = to_vector2(places[pin++].position);
  return places;
}

double PinAssigner::work() const {
  const auto pins = static_cast<double>(kind_of_pin_.size());
  return pin_parameters.work_per_pin * pins +
         pin_parameters.work_per_choice * std::min<double>(pins, 2 * resolution_ * resolution_) *
             static_cast<double>(runs_.size());
}

}  // namespace quoin
