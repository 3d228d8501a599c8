#include "placers/chip/power/instance_power.hpp"

#include "placers/chip/routing/spanning_tree.hpp"
#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct PowerParameters {
  /// Where buffers are to come, a driver keeps the load of so many of the smallest inputs. The
  /// buffers lie among the sinks, so the rest is charged to those.
  float kept_inputs = Tuned("power.kept_inputs", 30);
};
const PowerParameters power_parameters;

/// Of a picojoule each nanosecond.
constexpr double watts_per_unit = 1e-3;

/// As in OpenSTA, a constant pin counts as low whatever its value.
double chance_with_constants(const TruthTable& condition, const std::vector<bool>& is_constant) {
  std::size_t held = 0;
  for (std::size_t input = 0; input < condition.inputs.size(); ++input)
    held |= is_constant[condition.inputs[input]] ? std::size_t{1} << input : 0;
  double count = 0;
  for (std::size_t row = 0; row < condition.values.size(); ++row)
    count += condition.values[row & ~held] ? 1 : 0;
  return count / static_cast<double>(condition.values.size());
}

/// Of one transition. `is_constant` is by pin of its cell, and empty if none is.
double energy_of(const TimingCell& cell, const TimingPin& pin, const std::vector<bool>& is_constant,
                 float slew, float load) {
  if (!is_constant.empty() && is_constant[&pin - cell.pins.data()]) return 0;
  double sum = 0;
  for (const auto& [usual_share, tables, condition] : pin.energies) {
    const double share = condition && !is_constant.empty()
                             ? chance_with_constants(*condition, is_constant)
                             : usual_share;
    for (const TimingTable& table : tables)
      sum += table.empty() ? 0 : share * table.at(slew, load) / 2;
  }
  return sum;
}

class PowerModel {
 public:
  PowerModel(const Design& design, const TimingData& timing, const Wiring& wiring)
      : design_(design),
        timing_(timing),
        wiring_(wiring),
        pins_(design, timing),
        trees_(design, wiring.buffering),
        nets_(design.nets.size()),
        watts_(design.blocks.size() + design.cells.size()),
        slews_(watts_.size()) {
    for (const MasterId master : design.chip->library.masters.ids())
      cells_.push_back(liberty_cell_of(design, timing, master));
  }

  InstanceWatts run() && {
    find_rates();
    find_loads();
    find_slews();
    add_idle_power();
    for (const NetId net : design_.nets.ids()) add_internal_power(net);
    for (const NetId net : design_.nets.ids()) add_switching_power(net);
    share_out_buffers();
    for (double& watts : watts_) watts = std::max(0.0, watts);
    return std::move(watts_);
  }

 private:
  struct NetState {
    /// Transitions in a nanosecond.
    float rate = 0;
    /// Of a whole tree of buffers, at its root, and what a driver keeps of that.
    float load = 0;
    float driven_load = 0;
    float slew = 0;
    bool is_clock = false;
  };

  int instance_of(int pin) const {
    const Pin& own = design_.pins[pin];
    return own.index + (own.owner == Owner::cell ? design_.block_count() : 0);
  }
  const TimingCell* cell_of(int instance) const {
    const MasterId master = instance < design_.block_count()
                                ? design_.blocks[instance].master
                                : design_.cells[CellId(instance - design_.block_count())].master;
    return master ? cells_[master] : nullptr;
  }
  bool is_output(int pin) const {
    return pins_.library_pins[pin] != nullptr &&
           pins_.library_pins[pin]->direction == Direction::output;
  }
  bool is_constant(int pin) const {
    const auto constants = pins_.constant_pins.find(instance_of(pin));
    return constants != pins_.constant_pins.end() &&
           constants->second[pins_.library_pins[pin] - cell_of(instance_of(pin))->pins.data()];
  }
  NetState& net_of(int pin) { return nets_[NetId(pins_.net_of_pin[pin])]; }

  void find_rates() {
    const ClockNetwork clocks(design_, timing_.constraints, pins_);
    const auto per_period = [&](int clock) {
      const float period = clocks.waveform(clock).period;
      return period > 0 ? 1 / period : 0;
    };
    for (int clock = 0; clock < std::ssize(timing_.constraints.clocks); ++clock)
      data_rate_ =
          std::max(data_rate_, static_cast<float>(design_.chip->flow.activity) * per_period(clock));
    for (const NetId id : design_.nets.ids()) {
      NetState& net = nets_[id];
      net.is_clock = clocks.is_clock_net(id.index());
      net.rate = net.is_clock ? 0 : data_rate_;
      if (!net.is_clock) continue;
      for (const ClockArrival& arrival : clocks.at(design_.nets[id].first_pin))
        net.rate = std::max(net.rate, 2 * per_period(arrival.clock.clock));
    }
  }

  void find_loads() {
    float kept = std::numeric_limits<float>::infinity();
    for (const TimingPin* pin : pins_.library_pins) {
      if (wiring_.buffering == Buffering::to_come && pin != nullptr &&
          pin->direction == Direction::input && pin->capacitance[0] > 0)
        kept = std::min(kept, power_parameters.kept_inputs * pin->capacitance[0]);
    }
    const auto per_length =
        static_cast<float>(design_.units.to_input(1e-3) * wire_rc_of(design_).femtofarads);
    std::vector<Vector2> points;
    std::vector<Connection> tree;
    for (const NetId id : design_.nets.ids()) {
      if (trees_.root_of(id) != id) continue;
      NetState& net = nets_[id];
      points.clear();
      tree.clear();
      trees_.for_each_pin(id, [&](int pin) {
        if (!wiring_.at.empty()) points.push_back(wiring_.at[pin]);
        if (const TimingPin* own = pins_.library_pins[pin])
          net.load += std::ranges::max(own->capacitance);
      });
      const float share = points.size() > 1 ? add_spanning_tree(points, tree) : 0;
      for (const auto& [from, to] : tree)
        net.load += per_length * share * (std::abs(from.x - to.x) + std::abs(from.y - to.y));
      net.driven_load = std::min(net.load, kept);
    }
    for (const NetId id : design_.nets.ids())
      nets_[id].driven_load = nets_[trees_.root_of(id)].driven_load;
  }

  /// An output's energy goes by the slews at its cell's inputs, of which the worst stands for all.
  void find_slews() {
    for (const InstanceArc& arc : pins_.arcs) {
      NetState& net = net_of(arc.to);
      for (const TimingTable& table : arc.arc->slews) {
        if (!table.empty() && !net.is_clock)
          net.slew = std::max(net.slew, table.at(0, net.driven_load));
      }
    }
    for (const InstanceArc& arc : pins_.arcs) {
      float& slew = slews_[instance_of(arc.to)];
      if (arc.is_logic()) slew = std::max(slew, net_of(arc.from).slew);
    }
  }

  double energy_at(int instance, const TimingPin& pin, float slew, float load) const {
    static const std::vector<bool> none;
    const auto constants = pins_.constant_pins.find(instance);
    return energy_of(*cell_of(instance), pin,
                     constants != pins_.constant_pins.end() ? constants->second : none, slew, load);
  }

  /// As if all pins were open, which still change as data does.
  void add_idle_power() {
    for (int instance = 0; instance < std::ssize(watts_); ++instance) {
      const TimingCell* cell = cell_of(instance);
      if (cell == nullptr) continue;
      watts_[instance] = cell->leakage_watts;
      for (const TimingPin& pin : cell->pins)
        watts_[instance] += watts_per_unit * data_rate_ * energy_at(instance, pin, 0, 0);
    }
  }

  void add_internal_power(NetId id) {
    const NetState& net = nets_[id];
    for (int pin = design_.nets[id].first_pin, end = pin + design_.nets[id].pin_count; pin < end;
         ++pin) {
      const TimingPin* own = pins_.library_pins[pin];
      if (own == nullptr || own->energies.empty()) continue;
      const int instance = instance_of(pin);
      const double energy = is_output(pin)
                                ? energy_at(instance, *own, slews_[instance], net.driven_load)
                                : energy_at(instance, *own, net.slew, 0);
      watts_[instance] +=
          watts_per_unit * (net.rate * energy - data_rate_ * energy_at(instance, *own, 0, 0));
    }
  }

  void charge_sinks(NetId root, double watts) {
    std::vector<int> sinks;
    trees_.for_each_pin(root, [&](int pin) {
      if (pins_.library_pins[pin] != nullptr && !is_output(pin) &&
          design_.pins[pin].owner == Owner::cell)
        sinks.push_back(instance_of(pin));
    });
    for (const int sink : sinks) watts_[sink] += watts / static_cast<double>(sinks.size());
  }

  /// What a port drives is paid for outside.
  void add_switching_power(NetId id) {
    if (trees_.root_of(id) != id || design_.nets[id].pin_count == 0) return;
    const int driver = trees_.driver_of(id);
    if (!is_output(driver) || is_constant(driver)) return;
    const NetState& net = nets_[id];
    const double volts = cell_of(instance_of(driver))->volts;
    const double per_load = watts_per_unit * net.rate * volts * volts / 2;
    watts_[instance_of(driver)] += per_load * net.driven_load;
    if (net.load > net.driven_load) charge_sinks(id, per_load * (net.load - net.driven_load));
  }

  /// The netlist's own buffers only hold room, and stand in a heap beside their driver.
  void share_out_buffers() {
    IdVector<NetId, double> by_root(design_.nets.size());
    for (const NetId id : design_.nets.ids()) {
      if (trees_.root_of(id) != id)
        by_root[trees_.root_of(id)] +=
            std::exchange(watts_[instance_of(trees_.buffer_pin_of(id))], 0);
    }
    for (const NetId id : design_.nets.ids()) {
      if (by_root[id] > 0) charge_sinks(id, by_root[id]);
    }
  }

  const Design& design_;
  const TimingData& timing_;
  const Wiring& wiring_;
  TimedPins pins_;
  BufferTrees trees_;
  IdVector<MasterId, const TimingCell*> cells_;
  IdVector<NetId, NetState> nets_;
  float data_rate_ = 0;
  /// By instance.
  InstanceWatts watts_;
  std::vector<float> slews_;
};

}  // namespace

const TimingCell* liberty_cell_of(const Design& design, const TimingData& timing, MasterId master) {
  const auto found = timing.library.cells.find(design.chip->library.masters[master].name);
  return found != timing.library.cells.end() ? &found->second : nullptr;
}

InstanceWatts instance_watts(const Design& design, const TimingData& timing, const Wiring& wiring) {
  return PowerModel(design, timing, wiring).run();
}

}  // namespace quoin
