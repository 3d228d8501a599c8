#include "flows/writers/partitions/block_sdc.hpp"

#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/support/names.hpp"
#include "floorplan/timing/pin_names.hpp"
#include "flows/text/text.hpp"
#include "flows/text/tool_names.hpp"

namespace quoin {
namespace {

using ExceptionKind = PathException::Kind;

/// A command that gets objects by their names.
std::string query(std::string_view command, const std::set<std::string>& names) {
  std::vector<std::string> words;
  words.reserve(names.size());
  for (const std::string& name : names) words.push_back(tcl_word(name));
  return words.size() == 1 ? fmt::format("[{} {}]", command, words[0])
                           : fmt::format("[{} [list {}]]", command, fmt::join(words, " "));
}

std::string edge_option(RiseFall<bool> edges, std::string_view option) {
  return fmt::format("-{}{}", edges[0] == edges[1] ? "" : edges[0] ? "rise_" : "fall_", option);
}

}  // namespace

class BlockConstraints::Writer {
 public:
  Writer(const BlockConstraints& chip, int original)
      : chip_(chip),
        design_(chip.result_.design),
        sdc_(chip.result_.timing_data->constraints),
        original_(chip.result_.partitions[original]),
        budgets_(original_.pins.size()) {
    for (int index = 0; const Partition& copy : chip.result_.partitions) {
      if (copy.original == original) add_copy(index);
      ++index;
    }
  }

  std::string write() && {
    text_.line("# For {}. Its ports have their share of each path's slack, by estimated delay.",
               original_.netlist->module);
    write_clocks();
    write_clock_relations();
    for (std::size_t pin = 0; pin < budgets_.size(); ++pin)
      write_port(query("get_ports", {unescaped(original_.pins[pin].port)}), budgets_[pin]);
    for (const auto& [line, copies] : lines_) {
      if (copies >= copy_count_) text_.line("{}", line);
    }
    return text_.take();
  }

 private:
  /// What one pin of a partition is held to, by all its copies.
  struct PinBudget {
    std::map<ClockEdge, float> latest_start;
    std::map<ClockEdge, float> earliest_end;
    float slew = 0;
    float load = 0;
  };
  struct ClockInside {
    std::set<std::string> ports;
    std::set<std::string> pins;
    ClockArrival arrival;
  };

  std::string time(float nanoseconds) const {
    return fmt::format("{:.6g}", chip_.result_.in_time_units(nanoseconds));
  }
  bool is_inside(int pin) const { return chip_.membership_.of(design_.pins[pin]) == copy_; }
  std::string local_name(int pin) const {
    return full_name(design_, design_.pins[pin])
        .substr(chip_.result_.partitions[copy_].prefix.size());
  }

  /// Only what holds for all copies may ease a path, but what tightens one holds if any has it.
  void add_line(const std::string& line, bool tightens) {
    if (own_lines_.insert(line).second)
      lines_[line] += tightens ? std::ssize(chip_.result_.partitions) : 1;
  }

  void add_copy(int index) {
    copy_ = index;
    ++copy_count_;
    own_lines_.clear();
    entering_.clear();
    leaving_.clear();
    const Partition& copy = chip_.result_.partitions[index];
    for (std::size_t pin = 0; pin < copy.pins.size(); ++pin) {
      if (copy.pins[pin].net) add_pin(copy.pins[pin], budgets_[pin]);
    }
    for (int clock = 0; clock < std::ssize(sdc_.clocks); ++clock) {
      for (const int pin : sdc_.clocks[clock].sources) {
        if (is_inside(pin)) add_clock(pin, "", clock);
      }
    }
    for (const auto& [pin, value] : sdc_.constants) {
      if (is_inside(pin))
        add_line(
            fmt::format("set_case_analysis {:d} {}", value, query("get_pins", {local_name(pin)})),
            false);
    }
    for (const auto& [place, latency] : sdc_.latencies) {
      if (place.second >= 0 && is_inside(place.second) && latency.late[0])
        add_line(fmt::format("set_clock_latency {} {}", time(*latency.late[0]),
                             query("get_pins", {local_name(place.second)})),
                 true);
    }
    for (int exception = 0; exception < std::ssize(sdc_.exceptions); ++exception)
      add_exception(exception);
  }

  /// The clocks at an inner pin, which come through `port`; or else the one that starts there.
  void add_clock(int pin, const std::string& port, int starting = -1) {
    for (const ClockArrival& arrival : chip_.clocks_.at(pin)) {
      if (arrival.edge != 0 || (port.empty() && arrival.clock.clock != starting)) continue;
      ClockInside& clock = clocks_inside_[arrival.clock];
      if (clock.ports.empty() && clock.pins.empty()) clock.arrival = arrival;
      port.empty() ? clock.pins.insert(local_name(pin)) : clock.ports.insert(port);
    }
  }

  void add_pin(const PartitionPin& pin, PinBudget& budget) {
    const Net& net = design_.nets[pin.net];
    const std::string port = unescaped(pin.port);
    int nearest = -1;
    float outer_load = 0;
    Bounds outside;
    outside.add(pin.place.position);
    for (int at = net.first_pin; at < net.first_pin + net.pin_count; ++at) {
      const TimingPin* own = chip_.pins_.library_pins[at];
      if (!is_inside(at)) {
        outer_load += own != nullptr                 ? std::ranges::max(own->capacitance)
                      : sdc_.port_loads.contains(at) ? std::ranges::max(sdc_.port_loads.at(at).pins)
                                                     : 0;
        outside.add(to_real(chip_.wiring_.at[at]));
        const bool drives = own != nullptr ? own->direction == Direction::output
                                           : design_.pins[at].owner == Owner::terminal;
        if (sdc_.constants.contains(at) && drives && pin.direction == Direction::input)
          add_line(fmt::format("set_case_analysis {:d} {}", sdc_.constants.at(at),
                               query("get_ports", {port})),
                   false);
      } else if (nearest < 0 ||
                 chip_.budgets_.wire_delay(at) < chip_.budgets_.wire_delay(nearest)) {
        nearest = at;
      }
    }
    const NetBudget own = chip_.budgets_.of(pin.net);
    if (pin.direction != Direction::output) {
      if (nearest >= 0) add_clock(nearest, port);
      const float wire = nearest >= 0 ? chip_.budgets_.wire_delay(nearest) : 0;
      for (const auto& [launch, time] : own.times) {
        float& known = budget.latest_start.try_emplace(launch, unreached).first->second;
        known = std::max(known, time + wire);
      }
      budget.slew = std::max(budget.slew, chip_.budgets_.slew(pin.net));
      for (const auto& progress : own.some_progress) {
        if (own.common_progress.contains(progress) || tightens(sdc_.exceptions[progress.first]))
          entering_[progress].insert(port);
      }
    }
    if (pin.direction == Direction::input) return;
    for (const auto& [launch, time] : own.times) {
      float& known = budget.earliest_end.try_emplace(launch, unconstrained).first->second;
      known = std::min(known, time);
    }
    constexpr double picofarads_per_femtofarad = 1e-3;
    const double wire = design_.units.to_input(outside.half_perimeter()) *
                        wire_rc_of(design_).femtofarads * picofarads_per_femtofarad;
    budget.load = std::max(budget.load, outer_load + static_cast<float>(wire));
    for (const int exception : own.unchecked) leaving_[exception].insert(port);
  }

  bool tightens(const PathException& exception) const {
    return exception.kind == ExceptionKind::max_delay
               ? exception.amount < chip_.timer_.period()
               : exception.kind == ExceptionKind::multicycle && exception.amount <= 1;
  }

  /// A clock that comes in inverted is another clock here.
  std::string clock_name(ClockEdge rising) const {
    return sdc_.clocks[rising.clock].name + (rising.edge == 0 ? "" : "_inverted");
  }
  std::set<std::string> clock_names(std::span<const int> clocks) const {
    std::set<std::string> names;
    for (const int clock : clocks) {
      if (!is_defined(clock)) continue;
      names.insert(clock_name({clock, 0}));
      if (clocks_inside_.contains({clock, 1})) names.insert(clock_name({clock, 1}));
    }
    return names;
  }
  bool is_defined(int clock) const {
    return !sdc_.clocks[clock].name.empty() && chip_.clocks_.waveform(clock).period > 0;
  }
  std::vector<int> all_clocks() const {
    std::vector<int> clocks(sdc_.clocks.size());
    std::iota(clocks.begin(), clocks.end(), 0);
    return clocks;
  }

  /// An option for what the partition has of a point. Nothing if that is none of it.
  std::optional<std::string> point(const PathPoint& point, std::string_view option) const {
    if (point.kind == PathPoint::Kind::any) return "";
    const bool is_instance = point.kind == PathPoint::Kind::instances;
    std::set<std::string> names;
    for (const int pin :
         point.kind == PathPoint::Kind::clocks ? std::vector<int>() : point.members) {
      if (!is_inside(pin)) continue;
      const std::string name = local_name(pin);
      names.insert(is_instance ? name.substr(0, name.rfind('/')) : name);
    }
    if (point.kind == PathPoint::Kind::clocks) names = clock_names(point.members);
    if (names.empty()) return std::nullopt;
    return fmt::format(" {} {}", edge_option(point.edges, option),
                       query(point.kind == PathPoint::Kind::clocks ? "get_clocks"
                             : is_instance                         ? "get_cells"
                                                                   : "get_pins",
                             names));
  }

  /// With `start` for all that comes before its point number `first_through`.
  void add_exception_from(const PathException& exception, std::optional<std::string> start,
                          int first_through) {
    for (const PathPoint& through : std::span(exception.throughs).subspan(first_through)) {
      const auto option = point(through, "through");
      start = start && option ? std::optional(*start + *option) : std::nullopt;
    }
    std::optional<std::string> end = point(exception.to, "to");
    if (!start || !end) return;
    // The budgets of the outputs allow for it already, so it must not reach their clocks.
    if (exception.kind != ExceptionKind::false_path && end->empty())
      end = " -to " + query("get_clocks", clock_names(all_clocks()));
    const std::string command =
        exception.kind == ExceptionKind::false_path
            ? std::string("set_false_path") + (exception.is_only_for_setup ? " -setup" : "")
        : exception.kind == ExceptionKind::max_delay
            ? "set_max_delay " + time(exception.amount) +
                  (exception.ignores_latency ? " -ignore_clock_latency" : "")
            : fmt::format("set_multicycle_path {:g} -setup {}", exception.amount,
                          exception.counts_launches ? "-start" : "-end");
    const std::string edge = exception.end_edges[0] == exception.end_edges[1] ? ""
                             : exception.end_edges[0]                         ? " -rise"
                                                                              : " -fall";
    add_line(command + edge + *start + *end, tightens(exception));
  }

  void add_exception(int index) {
    const PathException& exception = sdc_.exceptions[index];
    const auto from = point(exception.from, "from");
    add_exception_from(exception, from, 0);
    const bool starts_at_pins = exception.from.kind > PathPoint::Kind::clocks;
    for (int passed = starts_at_pins ? 0 : 1; passed <= std::ssize(exception.throughs); ++passed) {
      if (const auto ports = entering_.find({index, passed}); ports != entering_.end())
        add_exception_from(exception, " -through " + query("get_ports", ports->second), passed);
    }
    if (from && starts_at_pins && exception.throughs.empty() && leaving_.contains(index))
      add_line(fmt::format("set_false_path -setup{} -to {}", *from,
                           query("get_ports", leaving_.at(index))),
               false);
  }

  /// Where exceptions between clocks would also ease the outputs, those get clocks of their own.
  bool has_output_clocks() const {
    return std::ranges::any_of(sdc_.exceptions,
                               [](const PathException& exception) {
                                 return exception.kind != ExceptionKind::false_path ||
                                        exception.to.kind == PathPoint::Kind::clocks;
                               }) ||
           !sdc_.clock_uncertainties.empty();
  }
  std::string output_clock(int clock) const {
    return clock_name({clock, 0}) + (has_output_clocks() ? "_outputs" : "");
  }

  void write_clock(const std::string& name, ClockEdge rising, const std::string& sources) {
    const Waveform& wave = chip_.clocks_.waveform(rising.clock);
    text_.line("create_clock -name {} -period {} -waveform {{{} {}}}{}", tcl_word(name),
               time(wave.period), time(wave.edges[rising.edge]),
               time(rising.edge == 0 ? wave.edges[1] : wave.edges[0] + wave.period), sources);
  }

  ClockArrival arrival_of(ClockEdge rising) const {
    return clocks_inside_.contains(rising) ? clocks_inside_.at(rising).arrival
                                           : chip_.clocks_.outside({rising});
  }

  void write_clocks() {
    for (const int clock : all_clocks()) {
      for (const ClockEdge rising : {ClockEdge{clock, 0}, ClockEdge{clock, 1}}) {
        if (!is_defined(clock) || (rising.edge == 1 && !clocks_inside_.contains(rising))) continue;
        const ClockInside inside =
            clocks_inside_.contains(rising) ? clocks_inside_.at(rising) : ClockInside{};
        const std::string ports = inside.ports.empty() ? "" : query("get_ports", inside.ports);
        const std::string pins = inside.pins.empty() ? "" : query("get_pins", inside.pins);
        const std::string sources = ports.empty() || pins.empty()
                                        ? ports + pins
                                        : fmt::format("[concat {} {}]", ports, pins);
        write_clock(clock_name(rising), rising, sources.empty() ? "" : " -add " + sources);
        const std::string own = query("get_clocks", {clock_name(rising)});
        const ClockArrival arrival = arrival_of(rising);
        const auto set = [&](std::string_view command, float value) {
          if (value != 0) text_.line("{} {} {}", command, time(value), own);
        };
        set("set_clock_latency -source -early", arrival.early_source);
        set("set_clock_latency -source -late", arrival.late_source);
        set("set_clock_latency -min", arrival.early_network);
        set("set_clock_latency -max", arrival.late_network);
        set("set_clock_uncertainty -setup", arrival.uncertainty);
        if (!sources.empty())
          set("set_clock_transition", sdc_.clocks[clock].slew.late[0].value_or(0));
      }
      if (is_defined(clock) && has_output_clocks())
        write_clock(output_clock(clock), {clock, 0}, "");
    }
  }

  void write_clock_relations() {
    for (const auto& groups : sdc_.clock_groups) {
      std::string options;
      for (const std::vector<int>& group : groups) {
        std::set<std::string> names = clock_names(group);
        for (const int clock : group) {
          if (is_defined(clock)) names.insert(output_clock(clock));
        }
        if (!names.empty()) options += " -group " + query("get_clocks", names);
      }
      if (!options.empty()) text_.line("set_clock_groups -asynchronous{}", options);
    }
    for (const auto& [edges, uncertainty] : sdc_.clock_uncertainties) {
      const auto [launch, capture] = edges;
      if (is_defined(launch.clock) && is_defined(capture.clock))
        text_.line("set_clock_uncertainty -setup {} {} {}", time(uncertainty),
                   clock_option(launch, "from", clock_name({launch.clock, 0})),
                   clock_option(capture, "to", clock_name({capture.clock, 0})));
    }
    for (const auto& [option, derate] : {std::pair("-cell_delay", sdc_.derates.cells),
                                         {"-net_delay", sdc_.derates.wires},
                                         {"-cell_check", sdc_.derates.checks}}) {
      if (derate != 1) text_.line("set_timing_derate -late {} {:g}", option, derate);
    }
  }

  static std::string clock_option(ClockEdge edge, std::string_view option,
                                  const std::string& name) {
    return edge_option({edge.edge == 0, edge.edge == 1}, option) + " " +
           query("get_clocks", {name});
  }

  /// An output is checked against the next edge like the one that launched it, and no other.
  void write_port(const std::string& port, const PinBudget& budget) {
    const auto options = [&](ClockEdge edge, const std::string& clock, std::size_t count) {
      return fmt::format("-clock {}{}{}", tcl_word(clock), edge.edge == 1 ? " -clock_fall" : "",
                         count > 1 ? " -add_delay" : "");
    };
    for (const auto& [launch, start] : budget.latest_start) {
      if (!launch) continue;
      const ClockEdge rising{launch.clock, 0};
      text_.line("set_input_delay {} {} {}", time(start - arrival_of(rising).late()),
                 options(launch, clock_name(rising), budget.latest_start.size()), port);
    }
    if (!budget.latest_start.empty() && budget.slew > 0)
      text_.line("set_input_transition {} {}", time(budget.slew), port);
    for (const auto& [launch, end] : budget.earliest_end) {
      if (!launch) {
        text_.line("set_max_delay {} -to {}", time(end), port);
        continue;
      }
      const ClockArrival capture =
          has_output_clocks() ? ClockArrival{} : arrival_of({launch.clock, 0});
      const float deadline =
          chip_.clocks_.waveform(launch.clock).period + capture.early() - capture.uncertainty;
      text_.line("set_output_delay {} {} {}", time(deadline - end),
                 options(launch, output_clock(launch.clock), budget.earliest_end.size()), port);
      for (const auto& [other, other_end] : budget.earliest_end) {
        if (other && other != launch)
          text_.line("set_false_path {} -through {} {}",
                     clock_option(other, "from", clock_name({other.clock, 0})), port,
                     clock_option(launch, "to", output_clock(launch.clock)));
      }
    }
    if (budget.load > 0)
      text_.line("set_load {:.6g} {}",
                 budget.load / chip_.result_.timing_data->library.capacitance_unit, port);
  }

  const BlockConstraints& chip_;
  const Design& design_;
  const TimingConstraints& sdc_;
  const Partition& original_;
  std::vector<PinBudget> budgets_;
  /// By the edge that rises inside.
  std::map<ClockEdge, ClockInside> clocks_inside_;
  /// With the number of copies that have each.
  std::map<std::string, std::ptrdiff_t> lines_;
  int copy_count_ = 0;
  /// The rest is of the copy that is being added.
  int copy_ = 0;
  std::set<std::string> own_lines_;
  /// The ports through which paths come that are under an exception and so many of its points, and
  /// those through which they leave to no check.
  std::map<std::pair<int, int>, std::set<std::string>> entering_;
  std::map<int, std::set<std::string>> leaving_;
  Text text_;
};

BlockConstraints::BlockConstraints(const Result& result)
    : result_(result),
      timer_(result.design, *result.timing_data),
      wiring_(wiring_of(result.design, result.placement(), Buffering::to_come)),
      budgets_(timer_, wiring_),
      pins_(result.design, *result.timing_data),
      clocks_(result.design, result.timing_data->constraints, pins_),
      membership_(result.design, result.partitions) {}

std::string BlockConstraints::sdc_of(int original) const {
  return Writer(*this, original).write();
}

}  // namespace quoin
