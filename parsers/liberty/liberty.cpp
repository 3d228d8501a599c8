#include "parsers/liberty/liberty.hpp"

#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/liberty/boolean_function.hpp"
#include "parsers/liberty/liberty_syntax.hpp"

namespace quoin::liberty {
namespace {

constexpr float not_given = -1;
constexpr std::size_t most_pins = 1 << 16;
constexpr std::size_t most_table_values = 1 << 24;

/// A table as it is written, or the template that it takes its axes from.
struct WrittenTable {
  std::array<std::string_view, 2> variables;
  std::array<std::vector<float>, 2> indices;
  std::vector<float> values;
};

struct WrittenArc {
  TimingArc arc;
  std::string_view related;
  bool is_wanted = true;
  std::vector<int> targets;
  std::string_view sense;
  std::string_view condition;
  std::optional<int> clock_edge;
};

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != std::string_view::npos;)
    at += words.emplace_back(text.substr(at, text.find_first_of(separators, at) - at)).size();
  return words;
}

class LibraryReader {
 public:
  LibraryReader(Statements& statements, TimingLibrary& library)
      : statements_(statements), source_(statements.source()), library_(library) {}

  void read(const Statement& group, const std::function<bool(std::string_view)>& is_wanted) {
    statements_.read_group(group, [&](const Statement& next) {
      if (!next.is_group) return read_attribute(next);
      if (next.name == "lu_table_template") templates_[first(next)] = read_table_text(next, {});
      if (next.name == "type") read_bus_type(next);
      if (next.name != "cell") return;
      if (!std::exchange(has_cells_, true)) scale_slews();
      if (is_wanted(first(next)) && !library_.cells.contains(first(next))) read_cell(next);
    });
    if (library_.time_unit > 0) return;
    library_.time_unit = time_unit_;
    library_.capacitance_unit = capacitance_unit_;
  }

 private:
  std::string_view first(const Statement& statement) const {
    if (statement.values.empty())
      source_.fail(statement.name, quote(statement.name) + " needs a value");
    return statement.values[0];
  }
  float number(std::string_view word, std::string_view what) const {
    constexpr double largest = 1e15;
    const double value = source_.number(word, what);
    if (std::abs(value) > largest)
      source_.fail(word, fmt::format("{} is beyond the limit of {}", what, largest));
    return static_cast<float>(value);
  }
  float number(const Statement& statement) const {
    if (statement.values.size() > 1)
      source_.fail(statement.name, quote(statement.name) + " needs one plain number");
    return number(first(statement), statement.name);
  }

  /// `suffixes` rise by factors of a thousand, and the second is the unit that we keep.
  float unit(const Statement& statement, std::string_view amount, std::string_view suffix,
             std::initializer_list<std::string_view> suffixes) const {
    if (has_cells_) source_.fail(statement.name, "the units must come before the cells");
    double factor = 1e-3;
    for (const std::string_view known : suffixes) {
      const double value = factor * number(amount, statement.name);
      if (same_word(suffix, known) && value >= 1e-6 && value <= 1e6)
        return static_cast<float>(value);
      factor *= 1000;
    }
    source_.fail(statement.name, fmt::format("{} must be a positive amount of {}", statement.name,
                                             fmt::join(suffixes, ", ")));
  }

  void read_attribute(const Statement& next) {
    if (next.name == "time_unit") {
      const std::string_view text = first(next);
      const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
      time_unit_ = unit(next, text.substr(0, end),
                        text.substr(std::min(text.find_first_not_of(' ', end), text.size())),
                        {"ps", "ns", "us"});
    }
    if (next.name == "capacitive_load_unit")
      capacitance_unit_ = unit(next, first(next), next.values.back(), {"ff", "pf", "nf"});
    if (next.name == "slew_derate_from_library") slew_derate_ = number(next);
    if (next.name == "slew_lower_threshold_pct_rise") lower_threshold_ = number(next) / 100;
    if (next.name == "slew_upper_threshold_pct_rise") upper_threshold_ = number(next) / 100;
    if (next.name == "default_input_pin_cap") default_capacitance_ = number(next);
    if (next.name == "default_max_transition") default_most_slew_ = number(next);
    if (next.name == "include_file")
      source_.fail(next.name, "include_file is not followed; join the files first");
    if (next.name == "delay_model" && first(next) != "table_lookup")
      source_.fail(next.name, fmt::format("the delay model is {}, but only table_lookup is read",
                                          quote(first(next))));
  }

  /// Slews are between two thresholds of the swing, and in tables divided by a derate.
  void scale_slews() {
    const float swing = (upper_threshold_ - lower_threshold_) / slew_derate_;
    if (!(swing > 0) || !std::isfinite(swing)) return;
    if (library_.slew_swing == 0) library_.slew_swing = swing;
    slew_scale_ = library_.slew_swing / swing;
  }

  void read_bus_type(const Statement& group) {
    std::array<std::optional<double>, 3> numbers;
    statements_.read_group(group, [&](const Statement& next) {
      constexpr std::array names{"bit_from", "bit_to", "bit_width"};
      for (std::size_t index = 0; index < names.size(); ++index) {
        if (next.name == names[index])
          numbers[index] = static_cast<double>(source_.count(first(next), next.name));
      }
    });
    const auto& [from, to, width] = numbers;
    bus_types_[first(group)] =
        from && to ? std::pair(*from, *to) : std::pair(0.0, width.value_or(1) - 1);
  }

  WrittenTable read_table_text(const Statement& group, WrittenTable table) {
    const auto numbers = [&](const Statement& next) {
      std::vector<float> all;
      for (const std::string_view list : next.values) {
        for (const std::string_view word : split(list, ", \t\r\n\\"))
          all.push_back(number(word, "a table's entry"));
      }
      return all;
    };
    statements_.read_group(group, [&](const Statement& next) {
      if (next.name == "variable_1" || next.name == "variable_2")
        table.variables[next.name.back() - '1'] = first(next);
      if (next.name == "index_1" || next.name == "index_2")
        table.indices[next.name.back() - '1'] = numbers(next);
      if (next.name == "values") table.values = numbers(next);
    });
    return table;
  }

  TimingTable read_table(const Statement& group, float factor) {
    const auto found = templates_.find(group.values.empty() ? "scalar" : first(group));
    if (found == templates_.end() && !group.values.empty() && first(group) != "scalar")
      source_.fail(group.name, "there is no table template " + quote(first(group)));
    WrittenTable written =
        read_table_text(group, found == templates_.end() ? WrittenTable{} : found->second);
    const auto is_slew = [](std::string_view variable) {
      return variable == "input_net_transition" || variable == "related_pin_transition";
    };
    for (int axis = 0; axis < 2; ++axis) {
      std::vector<float>& index = written.indices[axis];
      if (index.empty()) index = {0};
      const bool is_load = written.variables[axis].ends_with("capacitance");
      for (float& value : index) value *= is_load ? capacitance_unit_ : time_unit_ * slew_scale_;
      if (std::ranges::adjacent_find(index, std::greater_equal()) != index.end())
        source_.fail(group.name, fmt::format("index_{} of this table does not rise", axis + 1));
    }
    const std::size_t rows = written.indices[0].size();
    const std::size_t columns = written.indices[1].size();
    // Of a table with a third axis, the first plane counts.
    const std::size_t depth = written.values.size() / (rows * columns);
    if (depth == 0 || written.values.size() % (rows * columns) != 0 ||
        (depth > 1 && written.variables[1].empty()))
      source_.fail(group.name,
                   fmt::format("this table has {} values, but its indices ask for {} by {}",
                               written.values.size(), rows, columns));
    const bool is_turned = !is_slew(written.variables[0]);
    TimingTable table{written.indices[is_turned ? 1 : 0], written.indices[is_turned ? 0 : 1],
                      std::vector<float>(rows * columns)};
    for (std::size_t place = 0; place < rows * columns; ++place)
      table.values[is_turned ? place % columns * rows + place / columns : place] =
          factor * written.values[place * depth];
    return table;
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
        written.related = first(next);
      if (next.name == "timing_type") take_type(first(next), written);
      if (next.name == "timing_sense") written.sense = first(next);
      if (next.name == "when" && next.values.size() == 1) written.condition = first(next);
      const int edge = next.name.find("rise") != std::string_view::npos ? 0 : 1;
      if (!next.is_group || !written.is_wanted) return;
      if (is_one_of(next.name, "cell_rise", "cell_fall", "rise_constraint", "fall_constraint"))
        arc.delays[edge] = read_table(next, time_unit_);
      if (is_one_of(next.name, "rise_transition", "fall_transition"))
        arc.slews[edge] = read_table(next, time_unit_ * slew_scale_);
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
        cell_.pins.push_back({.name = std::move(bit),
                              .capacitance = {not_given, not_given},
                              .most_slew = default_most_slew_ * time_unit_ * slew_scale_});
      }
      if (cell_.pins.size() > most_pins)
        source_.fail(name, fmt::format("a cell may have at most {} pins", most_pins));
      pins.push_back(entry->second);
    }
    return pins;
  }

  void read_pin_attribute(const Statement& next, TimingPin& pin, RiseFall<bool>& has_own) const {
    if (next.name == "direction")
      pin.direction = first(next) == "input"    ? Direction::input
                      : first(next) == "output" ? Direction::output
                                                : Direction::inout;
    for (const int edge : {0, 1}) {
      const bool is_own = next.name == (edge == 0 ? "rise_capacitance" : "fall_capacitance");
      if (is_own || (next.name == "capacitance" && !has_own[edge]))
        pin.capacitance[edge] = number(next) * capacitance_unit_;
      const bool is_range =
          next.name == (edge == 0 ? "rise_capacitance_range" : "fall_capacitance_range");
      if (is_range && next.values.size() == 2)
        pin.capacitance[edge] = number(next.values[1], next.name) * capacitance_unit_;
      has_own[edge] = has_own[edge] || is_own || is_range;
    }
    if (next.name == "max_capacitance" && number(next) > 0)
      pin.most_load = number(next) * capacitance_unit_;
    if (next.name == "max_transition" && number(next) > 0)
      pin.most_slew = number(next) * time_unit_ * slew_scale_;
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
        const auto type = bus_types_.find(first(next));
        if (type == bus_types_.end())
          source_.fail(next.name, "there is no bus type " + quote(first(next)));
        buses_[first(group)] = pins = declare(first(group), type->second);
      } else if (next.name == "members" && group.name == "bundle") {
        for (const std::string_view name : next.values) pins.push_back(declare(name)[0]);
        buses_[first(group)] = pins;
      } else if (next.is_group && next.name == "pin" && group.name != "pin") {
        read_pins(next);
      } else if (next.is_group && next.name == "timing") {
        if (WrittenArc arc = read_arc(next); arc.is_wanted)
          (arcs_.emplace_back(std::move(arc))).targets = pins;
      } else if (is_one_of(next.name, "function", "three_state") && pins.size() == 1 &&
                 next.values.size() == 1) {
        functions_.emplace_back(
            pins[0], next.name == "function" ? &TimingPin::function : &TimingPin::three_state,
            first(next));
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
      if (!next.is_group) return;
      if (is_one_of(next.name, "pin", "bus", "bundle")) read_pins(next);
      if (next.name == "type") read_bus_type(next);
      if (is_one_of(next.name, "latch", "latch_bank")) cell_.is_latch = true;
    });
    for (TimingPin& pin : cell_.pins) {
      const float usual =
          pin.direction == Direction::output ? 0 : default_capacitance_ * capacitance_unit_;
      std::ranges::replace(pin.capacitance, not_given, usual);
    }
    for (const auto& [pin, table, expression] : functions_)
      cell_.pins[pin].*table = truth_table(expression, cell_.pins);
    for (WrittenArc& written : arcs_) add_arcs(written);
    if (cell_.is_latch) mark_latch_arcs();
    describe_clock_gate();
    cell_.slew_scale = slew_scale_;
    library_.cells.emplace(first(group), std::exchange(cell_, {}));
    pin_by_name_.clear();
    buses_.clear();
    arcs_.clear();
    functions_.clear();
    gate_pins_.clear();
  }

  Statements& statements_;
  const Source& source_;
  TimingLibrary& library_;
  float time_unit_ = 1;
  float capacitance_unit_ = 1;
  float slew_derate_ = 1;
  float lower_threshold_ = 0.2F;
  float upper_threshold_ = 0.8F;
  float slew_scale_ = 1;
  float default_capacitance_ = 0;
  float default_most_slew_ = std::numeric_limits<float>::infinity();
  bool has_cells_ = false;
  std::size_t table_values_ = 0;
  std::map<std::string_view, WrittenTable> templates_;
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
