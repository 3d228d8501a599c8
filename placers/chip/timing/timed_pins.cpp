#include "placers/chip/timing/timed_pins.hpp"

#include <numeric>

namespace quoin {
namespace {

class PinBinder {
 public:
  PinBinder(const Design& design, const TimingData& timing, TimedPins& result)
      : design_(design), timing_(timing), result_(result) {}

  void run() {
    bind_masters();
    bind_pins();
    spread_constants();
    list_constants();
    add_arcs();
  }

 private:
  struct Instance {
    const TimingCell* cell = nullptr;
    /// Into `pins_` and `constants_`.
    int first_pin = 0;
    bool has_constants = false;
  };

  int instance_of(const Pin& pin) const {
    return pin.index + (pin.owner == Owner::cell ? design_.block_count() : 0);
  }
  MasterId master_of(int instance) const {
    return instance < design_.block_count()
               ? design_.blocks[instance].master
               : design_.cells[CellId(instance - design_.block_count())].master;
  }

  void bind_masters() {
    for (const Master& master : design_.chip->library.masters) {
      const auto found = timing_.library.cells.find(master.name);
      const TimingCell* cell = found != timing_.library.cells.end() ? &found->second : nullptr;
      cells_.push_back(cell);
      std::map<std::string_view, int> by_name;
      for (int pin = 0; cell != nullptr && pin < std::ssize(cell->pins); ++pin)
        by_name[cell->pins[pin].name] = pin;
      std::vector<int> places;
      for (const MasterPin& pin : master.pins)
        places.push_back(by_name.try_emplace(pin.name, -1).first->second);
      cell_pins_.push_back(std::move(places));
    }
  }

  void bind_pins() {
    instances_.resize(design_.blocks.size() + design_.cells.size());
    for (int index = 0; Instance & instance : instances_) {
      const MasterId master = master_of(index++);
      instance = {master ? cells_[master] : nullptr, static_cast<int>(pins_.size())};
      if (instance.cell != nullptr) pins_.resize(pins_.size() + instance.cell->pins.size(), -1);
    }
    result_.library_pins.resize(design_.pins.size());
    for (int index = 0; const Net& net : design_.nets)
      result_.net_of_pin.resize(net.first_pin + net.pin_count, index++);
    for (int index = 0; index < std::ssize(design_.pins); ++index) {
      const Pin& pin = design_.pins[index];
      const int own = own_pin(pin);
      if (own < 0) continue;
      const Instance& instance = instances_[instance_of(pin)];
      pins_[instance.first_pin + own] = index;
      result_.library_pins[index] = &instance.cell->pins[own];
    }
    constants_.resize(pins_.size());
  }

  /// Among the pins of its Liberty cell, or -1.
  int own_pin(const Pin& pin) const {
    return pin.master_pin ? cell_pins_[master_of(instance_of(pin))][pin.master_pin.index()] : -1;
  }

  /// A pin keeps the first value that it gets.
  void hold_pin(const Pin& pin, bool value) {
    const int own = own_pin(pin);
    if (own < 0) return;
    Instance& instance = instances_[instance_of(pin)];
    if (constants_[instance.first_pin + own]) return;
    constants_[instance.first_pin + own] = value;
    instance.has_constants = true;
    waiting_.push_back(instance_of(pin));
  }

  void hold_net_of(int pin, bool value) {
    for (const Pin& other : design_.pins_of(design_.nets[NetId(result_.net_of_pin[pin])]))
      hold_pin(other, value);
  }

  TruthTable::Known known_of(const Instance& instance, const TruthTable& table) const {
    TruthTable::Known known;
    for (unsigned bit = 1; const int input : table.inputs) {
      const std::optional<bool> value = constants_[instance.first_pin + input];
      known.inputs |= value ? bit : 0;
      known.values |= value.value_or(false) ? bit : 0;
      bit <<= 1U;
    }
    return known;
  }

  std::optional<bool> value_of(const Instance& instance,
                               const std::optional<TruthTable>& table) const {
    return table ? table->value(known_of(instance, *table)) : std::nullopt;
  }

  void spread_constants() {
    const std::map<int, bool>& given = timing_.constraints.constants;
    for (const auto& [pin, value] : given) hold_pin(design_.pins[pin], value);
    for (const auto& [pin, value] : given) {
      const TimingPin* own = result_.library_pins[pin];
      const Pin& drawn = design_.pins[pin];
      if (drawn.owner == Owner::terminal
              ? design_.terminals[drawn.terminal()].direction != Direction::output
              : own == nullptr || own->direction != Direction::input)
        hold_net_of(pin, value);
    }
    for (const ConstantNet& net : design_.constant_nets) {
      for (const Pin& pin : net.pins) hold_pin(pin, net.value);
    }
    // Tie cells are constant with no cause, so each instance is looked at once.
    waiting_.resize(instances_.size());
    std::iota(waiting_.begin(), waiting_.end(), 0);
    while (!waiting_.empty()) {
      const Instance& instance = instances_[waiting_.back()];
      waiting_.pop_back();
      if (instance.cell == nullptr) continue;
      for (int place = instance.first_pin; const TimingPin& output : instance.cell->pins) {
        const int pin = pins_[place];
        if (constants_[place++] || pin < 0) continue;
        if (output.three_state && value_of(instance, output.three_state) != false) continue;
        if (const std::optional<bool> value = value_of(instance, output.function))
          hold_net_of(pin, *value);
      }
    }
  }

  void list_constants() {
    for (int index = 0; index < std::ssize(instances_); ++index) {
      const Instance& instance = instances_[index];
      for (std::size_t pin = 0; instance.has_constants && pin < instance.cell->pins.size(); ++pin)
        result_.constant_pins[index].push_back(constants_[instance.first_pin + pin].has_value());
    }
  }

  /// An arc with no condition stands in for those that have one, until one of those surely holds.
  bool is_ruled_out(const Instance& instance, const TimingArc& arc) const {
    if (arc.condition) return value_of(instance, arc.condition) == false;
    return std::ranges::any_of(instance.cell->arcs, [&](const TimingArc& other) {
      return other.from == arc.from && other.to == arc.to &&
             value_of(instance, other.condition) == true;
    });
  }

  /// Whether a latch's enable is held so that it is open, or so that it is shut.
  std::optional<bool> is_held_open(const Instance& instance, int output) const {
    for (const TimingArc& arc : instance.cell->arcs) {
      const std::optional<bool> enable = constants_[instance.first_pin + arc.from];
      if (arc.kind == ArcKind::launch && arc.to == output && enable)
        return *enable == (arc.clock_edge() == 0);
    }
    return std::nullopt;
  }

  void apply_constants(const Instance& instance, InstanceArc& own) const {
    const TimingArc& arc = *own.arc;
    const TimingPin& output = instance.cell->pins[arc.to];
    if (constants_[instance.first_pin + arc.from] || constants_[instance.first_pin + arc.to] ||
        is_ruled_out(instance, arc)) {
      own.edges = {};
    } else if (arc.kind == ArcKind::latch) {
      const std::optional<bool> is_open = is_held_open(instance, arc.to);
      if (is_open == true) own.kind = ArcKind::combinational;
      if (is_open == false) own.edges = {};
    } else if (arc.kind == ArcKind::combinational && output.function) {
      own.edges = value_of(instance, output.three_state) == true
                      ? EdgePairs()
                      : own.edges & output.function->edges_from(
                                        arc.from, known_of(instance, *output.function));
    }
  }

  void add_arcs() {
    for (const Instance& instance : instances_) {
      if (instance.cell == nullptr) continue;
      for (const TimingArc& arc : instance.cell->arcs) {
        InstanceArc own{pins_[instance.first_pin + arc.from],
                        pins_[instance.first_pin + arc.to],
                        instance.cell,
                        &arc,
                        arc.kind,
                        arc.edges};
        if (instance.has_constants) apply_constants(instance, own);
        const bool is_clocked = arc.kind == ArcKind::launch || arc.kind == ArcKind::setup;
        if ((own.from >= 0 || is_clocked) && own.to >= 0 && !own.edges.empty())
          result_.arcs.push_back(own);
      }
    }
  }

  const Design& design_;
  const TimingData& timing_;
  TimedPins& result_;
  IdVector<MasterId, const TimingCell*> cells_;
  IdVector<MasterId, std::vector<int>> cell_pins_;
  std::vector<Instance> instances_;
  /// For each pin of each instance's cell: the design's pin or -1, and its constant value.
  std::vector<int> pins_;
  std::vector<std::optional<bool>> constants_;
  /// The instances whose outputs may have become constant.
  std::vector<int> waiting_;
};

}  // namespace

TimedPins::TimedPins(const Design& design, const TimingData& timing) {
  PinBinder(design, timing, *this).run();
}

}  // namespace quoin
