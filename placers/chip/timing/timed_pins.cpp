#include "placers/chip/timing/timed_pins.hpp"

#include <numeric>

namespace quoin {
namespace {

class PinBinder {
 public:
  PinBinder(const Design& design, const TimingData& timing, TimedPins& result)
      : design_(design), timing_(timing), result_(result), constants_(design.nets.size()) {}

  void run() {
    bind_masters();
    bind_pins();
    spread_constants();
    add_arcs();
    spread_clocks();
  }

 private:
  struct Instance {
    const TimingCell* cell = nullptr;
    /// Into `pins_`, which has the design's pin for each of the cell's, or -1.
    int first_pin = 0;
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
    for (int index = -1; const Pin& pin : design_.pins) {
      ++index;
      if (!pin.master_pin) continue;
      const Instance& instance = instances_[instance_of(pin)];
      const int own = cell_pins_[master_of(instance_of(pin))][pin.master_pin.index()];
      if (own < 0) continue;
      pins_[instance.first_pin + own] = index;
      result_.library_pins[index] = &instance.cell->pins[own];
    }
  }

  std::optional<bool> constant_at(int pin) const {
    if (pin < 0) return std::nullopt;
    const auto given = timing_.constraints.constants.find(pin);
    return given != timing_.constraints.constants.end() ? given->second
                                                        : constants_[result_.net_of_pin[pin]];
  }

  /// Calls visit(row) for the rows of a truth table that the constants at its inputs leave.
  template <class Visit>
  void for_each_open_row(const Instance& instance, const TruthTable& table, Visit visit) const {
    unsigned known = 0;
    unsigned values = 0;
    for (unsigned bit = 1; const int input : table.inputs) {
      const std::optional<bool> value = constant_at(pins_[instance.first_pin + input]);
      known |= value ? bit : 0;
      values |= value.value_or(false) ? bit : 0;
      bit <<= 1U;
    }
    for (unsigned row = 0; row < 1U << table.inputs.size(); ++row) {
      if ((row & known) == values) visit(row);
    }
  }

  void spread_constants() {
    std::vector<int> waiting(instances_.size());
    std::iota(waiting.begin(), waiting.end(), 0);
    const auto fix = [&](int pin, bool value) {
      const int net = result_.net_of_pin[pin];
      if (constants_[net]) return;
      constants_[net] = value;
      for (const Pin& other : design_.pins_of(design_.nets[NetId(net)])) {
        if (other.owner != Owner::terminal) waiting.push_back(instance_of(other));
      }
    };
    for (const auto& [pin, value] : timing_.constraints.constants) {
      const TimingPin* own = result_.library_pins[pin];
      if (own == nullptr || own->direction != Direction::input) fix(pin, value);
    }
    while (!waiting.empty()) {
      const Instance& instance = instances_[waiting.back()];
      waiting.pop_back();
      for (std::size_t own = 0; instance.cell != nullptr && own < instance.cell->pins.size();
           ++own) {
        const std::optional<TruthTable>& function = instance.cell->pins[own].function;
        const int pin = pins_[instance.first_pin + own];
        if (!function || pin < 0) continue;
        std::array<bool, 2> is_seen{};
        const std::uint64_t values = function->values;
        for_each_open_row(instance, *function,
                          [&](unsigned row) { is_seen[values >> row & 1U] = true; });
        if (is_seen[0] != is_seen[1]) fix(pin, is_seen[1]);
      }
    }
  }

  /// Whether the output can follow the input at all, with the other inputs' constants.
  bool is_sensitive(const Instance& instance, const TimingArc& arc) const {
    const std::optional<TruthTable>& function = instance.cell->pins[arc.to].function;
    if (!function || arc.kind != ArcKind::combinational) return true;
    const auto place = std::ranges::find(function->inputs, arc.from) - function->inputs.begin();
    bool follows = place == std::ssize(function->inputs);
    const std::uint64_t values = function->values;
    for_each_open_row(instance, *function, [&](unsigned row) {
      follows = follows || (values >> row & 1U) != (values >> (row ^ 1U << place) & 1U);
    });
    return follows;
  }

  void add_arcs() {
    std::vector<bool> is_cut(design_.pins.size());
    for (const int pin : timing_.constraints.cut_pins) is_cut[pin] = true;
    const auto is_open = [&](int pin) { return pin >= 0 && !is_cut[pin] && !constant_at(pin); };
    for (const Instance& instance : instances_) {
      if (instance.cell == nullptr) continue;
      for (const TimingArc& arc : instance.cell->arcs) {
        const int from = pins_[instance.first_pin + arc.from];
        const int to = pins_[instance.first_pin + arc.to];
        if (is_open(from) && is_open(to) && is_sensitive(instance, arc))
          result_.arcs.push_back({from, to, &arc, instance.cell->is_latch});
      }
    }
  }

  void spread_clocks() {
    std::vector<std::vector<const InstanceArc*>> onward(design_.nets.size());
    for (const InstanceArc& arc : result_.arcs) {
      if (arc.arc->kind == ArcKind::combinational && !arc.is_of_latch)
        onward[result_.net_of_pin[arc.from]].push_back(&arc);
    }
    result_.clocks.resize(design_.nets.size());
    std::vector<int> reached;
    const auto reach = [&](int pin, ClockEdge edge) {
      const int net = result_.net_of_pin[pin];
      if (result_.clocks[net]) return;
      result_.clocks[net] = edge;
      reached.push_back(net);
    };
    for (int index = 0; const SdcClock& clock : timing_.constraints.clocks) {
      for (const int pin : clock.sources) reach(pin, {index});
      ++index;
    }
    for (std::size_t next = 0; next < reached.size();) {
      const int pin = reached[next++];
      for (const InstanceArc* arc : onward[pin])
        reach(arc->to, result_.clocks[pin].flipped_if(arc->arc->unateness == Unateness::negative));
    }
  }

  const Design& design_;
  const TimingData& timing_;
  TimedPins& result_;
  IdVector<MasterId, const TimingCell*> cells_;
  IdVector<MasterId, std::vector<int>> cell_pins_;
  std::vector<Instance> instances_;
  std::vector<int> pins_;
  std::vector<std::optional<bool>> constants_;
};

}  // namespace

TimedPins::TimedPins(const Design& design, const TimingData& timing) {
  PinBinder(design, timing, *this).run();
}

}  // namespace quoin
