#include "parsers/liberty/power_groups.hpp"

#include <cmath>
#include <utility>

#include "floorplan/support/names.hpp"
#include "parsers/liberty/boolean_function.hpp"

namespace quoin::liberty {
namespace {

constexpr std::size_t most_energy_values = 1 << 24;
/// A clock changes about so many times as often as data.
constexpr float clock_emphasis = 20;

/// As in "10nW". Nothing for another form.
std::optional<float> unit_of(std::string_view text, std::string_view base) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::optional<double> amount = parse_number(text.substr(0, end));
  const std::string_view suffix =
      text.substr(std::min(text.find_first_not_of(' ', end), text.size()));
  double factor = 1;
  for (const std::string prefix : {"", "m", "u", "n", "p", "f"}) {
    if (amount && *amount < 1e6 && same_word(suffix, prefix + std::string(base)))
      return static_cast<float>(*amount * factor);
    factor /= 1000;
  }
  return std::nullopt;
}

float chance_of(std::string_view condition, const TimingCell& cell) {
  if (condition.empty()) return 1;
  const std::optional<TruthTable> table = truth_table(condition, cell.pins);
  return table ? static_cast<float>(std::ranges::count(table->values, true)) /
                     static_cast<float>(table->values.size())
               : 0.5F;
}

/// That a change of this pin changes the function. Nothing if it is none of its inputs.
std::optional<float> chance_to_pass(const std::optional<TruthTable>& function, int pin) {
  if (!function) return std::nullopt;
  const auto input = std::ranges::find(function->inputs, pin);
  if (input == function->inputs.end()) return std::nullopt;
  const std::size_t bit = std::size_t{1} << (input - function->inputs.begin());
  float count = 0;
  for (std::size_t row = 0; row < function->values.size(); ++row)
    count += function->values[row] != function->values[row ^ bit] ? 1 : 0;
  return count / static_cast<float>(function->values.size());
}

/// How often `related` is why the output changes, on a scale that holds among its groups.
float weight_of_cause(const TimingCell& cell, int output, std::string_view related,
                      std::string_view condition) {
  const auto found = std::ranges::find(cell.pins, related, &TimingPin::name);
  if (found == cell.pins.end()) return related.empty() ? 0 : 0.5F;
  const auto from = static_cast<int>(found - cell.pins.begin());
  const bool is_clock = std::ranges::any_of(cell.arcs, [&](const TimingArc& arc) {
    return arc.kind == ArcKind::launch && arc.from == from;
  });
  return (is_clock ? clock_emphasis : 1) *
         chance_to_pass(cell.pins[output].function, from)
             .value_or(condition.empty() ? 0.5F : chance_of(condition, cell));
}

std::string_view word_of(const Statement& next) {
  return next.values.empty() ? next.name.substr(next.name.size()) : next.values.back();
}

}  // namespace

float PowerReader::number(std::string_view word, std::string_view what, std::string& error) const
    try {
  return values_.number(word, what);
} catch (const InputError& fault) {
  error = fault.what();
  return 0;
}

void PowerReader::read_of_library(const Statement& next) {
  const auto take_unit = [&](std::string_view base, float& unit) {
    const std::optional<float> found = unit_of(word_of(next), base);
    unit = found.value_or(unit);
    if (!found)
      library_error_ = statements_.source().origin_of(next.name).text() + ": there is no unit " +
                       quote(word_of(next));
  };
  if (next.name == "voltage_unit") take_unit("V", volt_unit_);
  if (next.name == "leakage_power_unit") take_unit("W", leakage_unit_);
  if (next.name == "nom_voltage") nominal_volts_ = number(word_of(next), next.name, library_error_);
  if (next.name == "default_operating_conditions") usual_conditions_ = word_of(next);
  if (next.name == "voltage_map" && next.values.size() == 2)
    named_volts_[next.values[0]] = number(next.values[1], next.name, library_error_);
  if (next.name != "operating_conditions" || !next.is_group) return;
  statements_.read_group(next, [&](const Statement& inner) {
    if (inner.name == "voltage")
      volts_of_conditions_[word_of(next)] = number(word_of(inner), inner.name, library_error_);
  });
}

void PowerReader::read_of_cell(const Statement& next) {
  if (next.name == "cell_leakage_power")
    cell_.leakage = number(word_of(next), next.name, cell_.error);
  if (next.name == "leakage_power" && next.is_group) {
    Leakage& leakage = cell_.leakages.emplace_back();
    statements_.read_group(next, [&](const Statement& inner) {
      if (inner.name == "when") leakage.condition = word_of(inner);
      if (inner.name == "value") leakage.value = number(word_of(inner), inner.name, cell_.error);
    });
  }
  if (next.name != "pg_pin" || !next.is_group) return;
  statements_.read_group(next, [&](const Statement& inner) {
    if (inner.name == "voltage_name" && named_volts_.contains(word_of(inner)))
      cell_.supply_volts.emplace(word_of(next), volt_unit_ * named_volts_[word_of(inner)]);
  });
}

void PowerReader::read_energy(const Statement& group, std::span<const int> pins) {
  Energy& energy = cell_.energies.emplace_back(Energy{{pins.begin(), pins.end()}});
  statements_.read_group(group, [&](const Statement& next) {
    if (next.name == "related_pin") energy.related = word_of(next);
    if (next.name == "related_pg_pin") energy.supply = word_of(next);
    if (next.name == "when") energy.condition = word_of(next);
    if (!next.is_group || !is_one_of(next.name, "rise_power", "fall_power", "power")) return;
    WrittenTable written = values_.read_written(next);
    try {
      const TimingTable table = values_.table_of(
          next, std::move(written), values_.capacitance_unit * volt_unit_ * volt_unit_);
      if (next.name != "fall_power") energy.tables[0] = table;
      if (next.name != "rise_power") energy.tables[1] = table;
    } catch (const InputError& fault) {
      cell_.error = fault.what();
    }
  });
}

/// The cell's own figure stands for the states that no group names.
float PowerReader::leakage_of(const TimingCell& cell) const {
  std::optional<float> by_state;
  float always = 0;
  float named_share = 0;
  for (const auto& [condition, value] : cell_.leakages) {
    if (condition.empty()) {
      always += value;
    } else {
      by_state = by_state.value_or(0) + value * chance_of(condition, cell);
      named_share += value > 0 ? chance_of(condition, cell) : 0;
    }
  }
  return leakage_unit_ *
         (by_state.value_or(always) + cell_.leakage.value_or(0) * std::max(0.0F, 1 - named_share));
}

/// An output's groups for one supply are the rival causes of its change, so their shares add to 1.
void PowerReader::add_energies(TimingCell& cell) {
  std::map<std::pair<int, std::string_view>, float> totals;
  std::vector<std::vector<std::string_view>> supplies(cell.pins.size());
  for (const auto& [pins, related, supply, condition, tables] : cell_.energies) {
    table_values_ += pins.size() * (1 + tables[0].values.size() + tables[1].values.size());
    if (table_values_ > most_energy_values) {
      cell_.error = "with their buses spelt out, the tables of power are too large";
      return;
    }
    for (const int pin : pins) {
      const bool is_output = cell.pins[pin].direction == Direction::output;
      const float share =
          is_output ? weight_of_cause(cell, pin, related, condition) : chance_of(condition, cell);
      if (share == 0) continue;
      cell.pins[pin].energies.push_back({share, tables});
      if (!is_output && !condition.empty())
        cell.pins[pin].energies.back().condition = truth_table(condition, cell.pins);
      if (!is_output) continue;
      totals[{pin, supply}] += share;
      supplies[pin].push_back(supply);
    }
  }
  for (int pin = 0; pin < std::ssize(cell.pins); ++pin) {
    for (std::size_t index = 0; const std::string_view supply : supplies[pin])
      cell.pins[pin].energies[index++].share /= totals[{pin, supply}];
  }
}

void PowerReader::finish(TimingCell& cell) {
  const auto usual = volts_of_conditions_.find(usual_conditions_);
  cell.volts = volt_unit_ * (usual != volts_of_conditions_.end() ? usual->second : nominal_volts_);
  cell.leakage_watts = leakage_of(cell);
  add_energies(cell);
  cell.has_power = cell_.leakage || !cell_.leakages.empty() || !cell_.energies.empty();
  cell.supply_volts = std::move(cell_.supply_volts);
  cell.power_error = library_error_.empty() ? cell_.error : library_error_;
  cell_ = {};
}

}  // namespace quoin::liberty
