#include "parsers/liberty/liberty.hpp"

#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/liberty/boolean_function.hpp"
#include "parsers/liberty/power_groups.hpp"

namespace quoin::liberty {
namespace {

constexpr float not_given = -1;
constexpr std::size_t most_pins = 1 << 16;
constexpr std::size_t most_table_values = 1 << 24;

struct WrittenArc {
  TimingArc arc;
  std::string_view related;
  bool is_wanted = true;
  std::vector<int> targets;
  std::string_view sense;
  std::string_view condition;
  std::optional<int> clock_edge;
};

class LibraryReader {
 public:
  LibraryReader(Statements& statements, TimingLibrary& library)
      : statements_(statements), source_(statements.source()), library_(library) {}

  void read(const Statement& group, const std::function<bool(std::string_view)>& is_wanted) {
    statements_.read_group(group, [&](const Statement& next) {
      power_.read_of_library(next);
      if (!next.is_group) return read_attribute(next);
      if (is_one_of(next.name, "lu_table_template", "power_lut_template"))
        values_.read_template(next);
      if (next.name == "type") read_bus_type(next);
      if (next.name != "cell") return;
      if (!std::exchange(has_cells_, true)) scale_slews();
      if (is_wanted(values_.first(next)) && !library_.cells.contains(values_.first(next)))
        read_cell(next);
    });
    if (library_.time_unit > 0) return;
    library_.time_unit = values_.time_unit;
    library_.capacitance_unit = values_.capacitance_unit;
  }

 private:
  /// `suffixes` rise by factors of a thousand, and the second is the unit that we keep.
  float unit(const Statement& statement, std::string_view amount, std::string_view suffix,
             std::initializer_list<std::string_view> suffixes) const {
    if (has_cells_) source_.fail(statement.name, "the units must come before the cells");
    double factor = 1e-3;
    for (const std::string_view known : suffixes) {
      const double value = factor * values_.number(amount, statement.name);
      if (same_word(suffix, known) && value >= 1e-6 && value <= 1e6)
        return static_cast<float>(value);
      factor *= 1000;
    }
    source_.fail(statement.name, fmt::format("{} must be a positive amount of {}", statement.name,
                                             fmt::join(suffixes, ", ")));
  }

  void read_attribute(const Statement& next) {
    if (next.name == "time_unit") {
      const std::string_view text = values_.first(next);
      const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
      values_.time_unit = unit(next, text.substr(0, end),
                               text.substr(std::min(text.find_first_not_of(' ', end), text.size())),
                               {"ps", "ns", "us"});
    }
    if (next.name == "capacitive_load_unit")
      values_.capacitance_unit =
          unit(next, values_.first(next), next.values.back(), {"ff", "pf", "nf"});
    if (next.name == "slew_derate_from_library") slew_derate_ = values_.number(next);
    if (next.name == "slew_lower_threshold_pct_rise") lower_threshold_ = values_.number(next) / 100;
    if (next.name == "slew_upper_threshold_pct_rise") upper_threshold_ = values_.number(next) / 100;
    if (next.name == "default_input_pin_cap") default_capacitance_ = values_.number(next);
    if (next.name == "default_max_transition") default_most_slew_ = values_.number(next);
    if (next.name == "include_file")
      source_.fail(next.name, "include_file is not followed; join the files first");
    if (next.name == "delay_model" && values_.first(next) != "table_lookup")
      source_.fail(next.name, fmt::format("the delay model is {}, but only table_lookup is read",
                                          quote(values_.first(next))));
  }

  /// Slews are between two thresholds of the swing, and in tables divided by a derate.
  void scale_slews() {
    const float swing = (upper_threshold_ - lower_threshold_) / slew_derate_;
    if (!(swing > 0) || !std::isfinite(swing)) return;
    if (library_.slew_swing == 0) library_.slew_swing = swing;
    values_.slew_scale = library_.slew_swing / swing;
  }

  void read_bus_type(const Statement& group) {
    std::array<std::optional<double>, 3> numbers;
    statements_.read_group(group, [&](const Statement& next) {
      constexpr std::array names{"bit_from", "bit_to", "bit_width"};
      for (std::size_t index = 0; index < names.size(); ++index) {
        if (next.name == names[index])
          numbers[index] = static_cast<double>(source_.count(values_.first(next), next.name));
      }
    });
    const auto& [from, to, width] = numbers;
    bus_types_[values_.first(group)] =
        from && to ? std::pair(*from, *to) : std::pair(0.0, width.value_or(1) - 1);
  }

  static void take_type(std::string_view type, WrittenArc& written) {
    const int clock_edge = type == "falling_edge" || type.ends_with("_falling") ? 1 : 0;
    if (type == "rising_edge" || type == "falling_edge") {
      written.arc.kind = ArcKind::launch;
      written.clock_edge = clock_edge;
    } else if (type.starts_with("setup_") || type.starts_with("recovery_")) {
      written.arc.kind = ArcKind::setup;
      written.clock_edge = clock_edge;
    } else if (type.starts_with("three_state")) {
      written.arc.kind = ArcKind::three_state;
    } else {
      written.is_wanted = type.starts_with("combinational");
    }
  }

  WrittenArc read_arc(const Statement& group) {
    WrittenArc written{.related = group.name.substr(0, 0)};
    TimingArc& arc = written.arc;
    statements_.read_group(group, [&](const Statement& next) {
      if (next.name == "related_pin" || next.name == "related_bus_pins")
        written.related = values_.first(next);
      if (next.name == "timing_type") take_type(values_.first(next), written);
      if (next.name == "timing_sense") written.sense = values_.first(next);
      if (next.name == "when" && next.values.size() == 1) written.condition = values_.first(next);
      const int edge = next.name.find("rise") != std::string_view::npos ? 0 : 1;
      if (!next.is_group || !written.is_wanted) return;
      if (is_one_of(next.name, "cell_rise", "cell_fall", "rise_constraint", "fall_constraint"))
        arc.delays[edge] = values_.read_table(next, values_.time_unit);
      if (is_one_of(next.name, "rise_transition", "fall_transition"))
        arc.slews[edge] = values_.read_table(next, values_.time_unit * values_.slew_scale);
    });
    return written;
  }

  /// `A[3:0]` stands for its bits.
  std::vector<std::string> bits_of(std::string_view name,
                                   std::optional<std::pair<double, double>> range) const {
    const std::string_view written = name;
    const std::size_t open = name.rfind('[');
    if (const std::size_t colon = name.rfind(':');
        open < colon && colon != std::string_view::npos && name.ends_with(']')) {
      range = {source_.count(name.substr(open + 1, colon - open - 1), "a bit"),
               source_.count(name.substr(colon + 1, name.size() - colon - 2), "a bit")};
      name = name.substr(0, open);
    }
    if (!range) return {std::string(name)};
    const auto [low, high] = std::minmax(range->first, range->second);
    if (high - low >= most_pins || high > 1e9)
      source_.fail(written, fmt::format("a bus may have at most {} bits", most_pins));
    std::vector<std::string> bits;
    for (auto bit = static_cast<int>(low); bit <= high; ++bit)
      bits.push_back(fmt::format("{}[{}]", name, bit));
    return bits;
  }

  std::vector<int> declare(std::string_view name,
                           std::optional<std::pair<double, double>> range = {}) {
    std::vector<int> pins;
    for (std::string& bit : bits_of(name, range)) {
      const auto [entry, is_new] = pin_by_name_.try_emplace(bit, cell_.pins.size());
      if (is_new) {
        cell_.pins.push_back(
            {.name = std::move(bit),
             .capacitance = {not_given, not_given},
             .most_slew = default_most_slew_ * values_.time_unit * values_.slew_scale});
      }
      if (cell_.pins.size() > most_pins)
        source_.fail(name, fmt::format("a cell may have at most {} pins", most_pins));
      pins.push_back(entry->second);
    }
    return pins;
  }

  void read_pin_attribute(const Statement& next, TimingPin& pin, RiseFall<bool>& has_own) const {
    if (next.name == "direction")
      pin.direction = values_.first(next) == "input"    ? Direction::input
                      : values_.first(next) == "output" ? Direction::output
                                                        : Direction::inout;
    for (const int edge : {0, 1}) {
      const bool is_own = next.name == (edge == 0 ? "rise_capacitance" : "fall_capacitance");
      if (is_own || (next.name == "capacitance" && !has_own[edge]))
        pin.capacitance[edge] = values_.number(next) * values_.capacitance_unit;
      const bool is_range =
          next.name == (edge == 0 ? "rise_capacitance_range" : "fall_capacitance_range");
      if (is_range && next.values.size() == 2)
        pin.capacitance[edge] =
            values_.number(next.values[1], next.name) * values_.capacitance_unit;
      has_own[edge] = has_own[edge] || is_own || is_range;
    }
    if (next.name == "max_capacitance" && values_.number(next) > 0)
      pin.most_load = values_.number(next) * values_.capacitance_unit;
    if (next.name == "max_transition" && values_.number(next) > 0)
      pin.most_slew = values_.number(next) * values_.time_unit * values_.slew_scale;
  }

  /// A pin, or a bus or bundle with pins inside it.
  void read_pins(const Statement& group) {
    std::vector<int> pins;
    for (const std::string_view name :
         group.name == "pin" ? group.values : std::vector<std::string_view>())
      std::ranges::copy(declare(name), std::back_inserter(pins));
    RiseFall<bool> has_own{};
    statements_.read_group(group, [&](const Statement& next) {
      if (next.name == "bus_type" && group.name == "bus") {
        const auto type = bus_types_.find(values_.first(next));
        if (type == bus_types_.end())
          source_.fail(next.name, "there is no bus type " + quote(values_.first(next)));
        buses_[values_.first(group)] = pins = declare(values_.first(group), type->second);
      } else if (next.name == "members" && group.name == "bundle") {
        for (const std::string_view name : next.values) pins.push_back(declare(name)[0]);
        buses_[values_.first(group)] = pins;
      } else if (next.is_group && next.name == "pin" && group.name != "pin") {
        read_pins(next);
      } else if (next.is_group && next.name == "timing") {
        if (WrittenArc arc = read_arc(next); arc.is_wanted)
          (arcs_.emplace_back(std::move(arc))).targets = pins;
      } else if (next.is_group && next.name == "internal_power") {
        power_.read_energy(next, pins);
      } else if (is_one_of(next.name, "function", "three_state") && pins.size() == 1 &&
                 next.values.size() == 1) {
        functions_.emplace_back(
            pins[0], next.name == "function" ? &TimingPin::function : &TimingPin::three_state,
            values_.first(next));
      } else if (next.name.starts_with("clock_gate_") && pins.size() == 1) {
        gate_pins_[next.name] = pins[0];
      } else {
        for (const int pin : pins) read_pin_attribute(next, cell_.pins[pin], has_own);
      }
    });
  }

  std::vector<int> pins_named(std::string_view name) const {
    if (const auto bus = buses_.find(name); bus != buses_.end()) return bus->second;
    std::vector<int> pins;
    for (const std::string& bit : bits_of(name, {})) {
      const auto pin = pin_by_name_.find(bit);
      if (pin == pin_by_name_.end())
        source_.fail(
            name, "this timing group relates to " + quote(name) + ", which is no pin of its cell");
      pins.push_back(pin->second);
    }
    return pins;
  }

  /// With no timing_sense, the output's function tells.
  EdgePairs edges_of(const WrittenArc& written) const {
    const TimingArc& arc = written.arc;
    if (written.clock_edge) return EdgePairs::from(*written.clock_edge);
    const bool is_positive = written.sense == "positive_unate";
    if (is_positive || written.sense == "negative_unate") {
      if (arc.kind == ArcKind::three_state) return EdgePairs::from(is_positive ? 0 : 1);
      return is_positive ? EdgePairs::same() : EdgePairs::opposite();
    }
    const std::optional<TruthTable>& function = cell_.pins[arc.to].function;
    return written.sense.empty() && function ? function->edges_from(arc.from, {})
                                             : EdgePairs::all();
  }

  /// In a latch, what leads from a pin with a setup check to one that a clock launches.
  void mark_latch_arcs() {
    std::set<int> checked;
    std::set<int> launched;
    for (const TimingArc& arc : cell_.arcs) {
      if (arc.kind == ArcKind::setup) checked.insert(arc.to);
      if (arc.kind == ArcKind::launch) launched.insert(arc.to);
    }
    for (TimingArc& arc : cell_.arcs) {
      if (arc.kind == ArcKind::combinational && checked.contains(arc.from) &&
          launched.contains(arc.to))
        arc.kind = ArcKind::latch;
    }
  }

  /// A clock gate's output hangs on its state, but is low for good if its clock or enable is.
  void describe_clock_gate() {
    const auto pin = [&](const char* role) {
      return gate_pins_.contains(role) ? gate_pins_[role] : -1;
    };
    const std::array pins{pin("clock_gate_clock_pin"), pin("clock_gate_enable_pin"),
                          pin("clock_gate_out_pin")};
    cell_.is_clock_gate = std::ranges::min(pins) >= 0;
    if (cell_.is_clock_gate && !cell_.pins[pins[2]].function)
      cell_.pins[pins[2]].function = {{pins[0], pins[1]}, {false, false, false, true}};
  }

  void add_arcs(WrittenArc& written) {
    TimingArc& arc = written.arc;
    if (!written.condition.empty()) arc.condition = truth_table(written.condition, cell_.pins);
    const std::size_t size = 1 + arc.delays[0].values.size() + arc.delays[1].values.size();
    for (const std::string_view name : split(written.related, " \t\r\n,")) {
      const std::vector<int> sources = pins_named(name);
      for (std::size_t target = 0; target < written.targets.size(); ++target) {
        arc.to = written.targets[target];
        // Two buses of one width relate bit by bit.
        const bool is_paired = sources.size() == written.targets.size();
        for (const int source :
             is_paired ? std::span(sources).subspan(target, 1) : std::span(sources)) {
          arc.from = source;
          arc.edges = edges_of(written);
          if ((table_values_ += size) > most_table_values)
            source_.fail(name,
                         fmt::format("with their buses spelt out, the tables have over {} values",
                                     most_table_values));
          cell_.arcs.push_back(arc);
        }
      }
    }
  }

  void read_cell(const Statement& group) {
    statements_.read_group(group, [&](const Statement& next) {
      power_.read_of_cell(next);
      if (!next.is_group) return;
      if (is_one_of(next.name, "pin", "bus", "bundle")) read_pins(next);
      if (next.name == "type") read_bus_type(next);
      if (is_one_of(next.name, "latch", "latch_bank")) cell_.is_latch = true;
    });
    for (TimingPin& pin : cell_.pins) {
      const float usual =
          pin.direction == Direction::output ? 0 : default_capacitance_ * values_.capacitance_unit;
      std::ranges::replace(pin.capacitance, not_given, usual);
    }
    for (const auto& [pin, table, expression] : functions_)
      cell_.pins[pin].*table = truth_table(expression, cell_.pins);
    for (WrittenArc& written : arcs_) add_arcs(written);
    if (cell_.is_latch) mark_latch_arcs();
    describe_clock_gate();
    power_.finish(cell_);
    cell_.slew_scale = values_.slew_scale;
    library_.cells.emplace(values_.first(group), std::exchange(cell_, {}));
    pin_by_name_.clear();
    buses_.clear();
    arcs_.clear();
    functions_.clear();
    gate_pins_.clear();
  }

  Statements& statements_;
  const Source& source_;
  TimingLibrary& library_;
  ValueReader values_{statements_};
  PowerReader power_{statements_, values_};
  float slew_derate_ = 1;
  float lower_threshold_ = 0.2F;
  float upper_threshold_ = 0.8F;
  float default_capacitance_ = 0;
  float default_most_slew_ = std::numeric_limits<float>::infinity();
  bool has_cells_ = false;
  std::size_t table_values_ = 0;
  std::map<std::string_view, std::pair<double, double>> bus_types_;

  /// Of the cell that is being read.
  TimingCell cell_;
  std::map<std::string, int> pin_by_name_;
  std::map<std::string_view, std::vector<int>> buses_;
  std::vector<WrittenArc> arcs_;
  std::vector<std::tuple<int, std::optional<TruthTable> TimingPin::*, std::string_view>> functions_;
  /// By attribute, such as clock_gate_out_pin.
  std::map<std::string_view, int> gate_pins_;
};

}  // namespace

void read_into(TimingLibrary& library, const Source& source,
               const std::function<bool(std::string_view)>& is_wanted) {
  Statements statements(source);
  bool has_library = false;
  while (const std::optional<Statement> next = statements.next_at_top()) {
    if (next->name != "library" || !next->is_group)
      source.fail(next->name,
                  fmt::format("a library group is expected, not {}", quote(next->name)));
    LibraryReader(statements, library).read(*next, is_wanted);
    has_library = true;
  }
  if (!has_library) source.fail(source.end(), "there is no library group in this file");
}

}  // namespace quoin::liberty
