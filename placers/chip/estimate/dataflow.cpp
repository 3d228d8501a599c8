#include "placers/chip/estimate/dataflow.hpp"

#include <deque>
#include <unordered_set>

#include "floorplan/support/names.hpp"
#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct TracingLimits {
  int hops = Tuned("tracing_limits.hops", 3);
  int net_pins = Tuned("tracing_limits.net_pins", 100);
  std::size_t nets = Tuned("tracing_limits.nets", 10'000);
  std::size_t listed = Tuned("tracing_limits.listed", 12);
  int module_depth = Tuned("tracing_limits.module_depth", 2);
};
const TracingLimits tracing_limits;

bool is_clock_pin(const MasterPin& pin) {
  return pin.use == PinUse::clock || is_one_of(pin.name, "CK", "CLK", "CP", "CLK_N", "CKN", "GATE");
}

/// `data[3]` and `data_3_` are both of `data`.
std::string bus_of(std::string_view port) {
  const std::string name = unescaped(port);
  const std::size_t last = name.find_last_not_of("0123456789[]_");
  return name.ends_with(']') || name.ends_with('_')
             ? name.substr(0, name.find_first_of("[_", last + 1))
             : name;
}

}  // namespace

/// Breadth first over nets, with the ways that pass no further register first.
class DataflowTracer::Trace {
 public:
  Trace(const DataflowTracer& tracer, int macro, bool is_outgoing)
      : tracer_(tracer), design_(tracer.design_), macro_(macro), is_outgoing_(is_outgoing) {}

  void add_to(std::vector<Dataflow>& flows) && {
    const int width = go_on(tracer_.macro_pins_[macro_], 0, false);
    while (!waiting_.empty() && seen_.size() < tracing_limits.nets) {
      const auto [net, hops] = waiting_.front();
      waiting_.pop_front();
      if (!seen_.insert(net.index()).second) continue;
      for (const Pin& pin : design_.pins_of(design_.nets[net])) arrive(pin, hops);
    }
    for (auto& [key, flow] : found_) {
      flow.bits = std::min(flow.bits, width);
      flows.push_back(std::move(flow));
    }
  }

 private:
  bool is_of_direction(const Pin& pin, bool drives) const {
    const MasterPin* own = design_.master_pin_of(pin);
    if (pin.owner == Owner::terminal)
      return design_.terminals[pin.terminal()].direction !=
             (drives ? Direction::output : Direction::input);
    return own != nullptr && own->use != PinUse::supply && !is_clock_pin(*own) &&
           own->direction != (drives ? Direction::input : Direction::output);
  }

  /// Returns the number of nets that it leads on to.
  int go_on(std::span<const int> pins, int hops, bool is_later) {
    int count = 0;
    for (const int pin : pins) {
      const NetId net = tracer_.net_of_pin_[pin];
      if (!is_of_direction(design_.pins[pin], is_outgoing_) ||
          design_.nets[net].pin_count > tracing_limits.net_pins)
        continue;
      waiting_.insert(is_later ? waiting_.end() : waiting_.begin(), {net, hops});
      ++count;
    }
    return count;
  }

  void count(Dataflow::Kind kind, const std::string& name, int hops, int macro = -1) {
    Dataflow& flow =
        found_.try_emplace({kind, name}, Dataflow{kind, name, is_outgoing_, hops, 0, macro})
            .first->second;
    if (flow.hops == hops) ++flow.bits;
  }

  void arrive(const Pin& pin, int hops) {
    if (!is_of_direction(pin, !is_outgoing_)) return;
    if (pin.owner == Owner::terminal)
      return count(Dataflow::Kind::bus, bus_of(design_.owner_name(pin)), hops);
    if (pin.owner == Owner::block) {
      if (pin.index != macro_)
        count(Dataflow::Kind::macro, unescaped(design_.owner_name(pin)), hops, pin.index);
      return;
    }
    if (!cells_.insert(pin.index).second) return;
    const bool is_register = tracer_.is_register_[design_.cells[pin.cell()].master] != 0;
    if (is_register) {
      const ModuleTree& tree = tracer_.modules_.tree;
      ModuleId module = tracer_.modules_.of_cell[pin.cell()];
      while (tree.modules()[module].depth > tracing_limits.module_depth)
        module = tree.modules()[module].parent;
      if (module != ModuleTree::top) count(Dataflow::Kind::module, tree.path_of(module), hops);
    }
    if (!is_register || hops < tracing_limits.hops)
      go_on(tracer_.cell_pins_[pin.cell()], hops + (is_register ? 1 : 0), is_register);
  }

  const DataflowTracer& tracer_;
  const Design& design_;
  int macro_;
  bool is_outgoing_;
  std::deque<std::pair<NetId, int>> waiting_;
  std::unordered_set<int> seen_;
  std::unordered_set<int> cells_;
  std::map<std::pair<Dataflow::Kind, std::string>, Dataflow> found_;
};

DataflowTracer::DataflowTracer(const Design& design, const TimingLibrary* library)
    : design_(design),
      modules_(design),
      cell_pins_(design.cells.size()),
      macro_pins_(design.blocks.size()) {
  for (const NetId net : design.nets.ids()) {
    for (const Pin& pin : design.pins_of(design.nets[net])) {
      const int place = static_cast<int>(net_of_pin_.size());
      net_of_pin_.push_back(net);
      if (pin.owner == Owner::cell) cell_pins_[pin.cell()].push_back(place);
      if (pin.owner == Owner::block) macro_pins_[pin.index].push_back(place);
    }
  }
  for (const Master& master : design.chip->library.masters) {
    const bool is_register = library != nullptr && library->cells.contains(master.name)
                                 ? std::ranges::count(library->cells.at(master.name).arcs,
                                                      ArcKind::launch, &TimingArc::kind) > 0
                                 : std::ranges::any_of(master.pins, is_clock_pin);
    is_register_.add(is_register ? 1 : 0);
  }
}

std::vector<Dataflow> DataflowTracer::of(int macro) const {
  std::vector<Dataflow> flows;
  for (const bool is_outgoing : {false, true}) Trace(*this, macro, is_outgoing).add_to(flows);
  std::ranges::stable_sort(flows, std::greater(), [](const Dataflow& flow) {
    return flow.bits / std::pow(1 + flow.hops, 2);
  });
  flows.resize(std::min(flows.size(), tracing_limits.listed));
  return flows;
}

}  // namespace quoin
