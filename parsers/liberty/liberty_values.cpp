#include "parsers/liberty/liberty_values.hpp"

#include <cmath>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin::liberty {
namespace {

std::pair<bool, std::string_view> template_of(const Statement& group) {
  return {group.name.find("power") != std::string_view::npos,
          group.values.empty() ? "scalar" : group.values[0]};
}

}  // namespace

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != std::string_view::npos;)
    at += words.emplace_back(text.substr(at, text.find_first_of(separators, at) - at)).size();
  return words;
}

std::string_view ValueReader::first(const Statement& statement) const {
  if (statement.values.empty())
    source_.fail(statement.name, quote(statement.name) + " needs a value");
  return statement.values[0];
}

float ValueReader::number(std::string_view word, std::string_view what) const {
  constexpr double largest = 1e15;
  const double value = source_.number(word, what);
  if (std::abs(value) > largest)
    source_.fail(word, fmt::format("{} is beyond the limit of {}", what, largest));
  return static_cast<float>(value);
}

float ValueReader::number(const Statement& statement) const {
  if (statement.values.size() > 1)
    source_.fail(statement.name, quote(statement.name) + " needs one plain number");
  return number(first(statement), statement.name);
}

void ValueReader::read_template(const Statement& group) {
  first(group);
  templates_[template_of(group)] = read_written(group);
}

WrittenTable ValueReader::read_written(const Statement& group) {
  const auto found =
      group.name.ends_with("_template") ? templates_.end() : templates_.find(template_of(group));
  WrittenTable table = found == templates_.end() ? WrittenTable{} : found->second;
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

TimingTable ValueReader::table_of(const Statement& group, WrittenTable written,
                                  float factor) const {
  if (!templates_.contains(template_of(group)) && template_of(group).second != "scalar")
    source_.fail(group.name, "there is no table template " + quote(first(group)));
  const auto is_slew = [](std::string_view variable) {
    return is_one_of(variable, "input_net_transition", "related_pin_transition",
                     "input_transition_time");
  };
  for (int axis = 0; axis < 2; ++axis) {
    std::vector<float>& index = written.indices[axis];
    if (index.empty()) index = {0};
    const bool is_load = written.variables[axis].ends_with("capacitance");
    for (float& value : index) value *= is_load ? capacitance_unit : time_unit * slew_scale;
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

}  // namespace quoin::liberty
