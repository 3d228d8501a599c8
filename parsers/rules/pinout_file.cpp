#include "parsers/rules/pinout_file.hpp"

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/io/csv.hpp"
#include "parsers/lists/spreadsheet_number.hpp"

namespace quoin {
namespace {

enum class Column { side, instance, port, number, x, y };
constexpr std::array column_titles{"side", "instance", "port", "number", "x", "y"};
constexpr int highest_number = 1'000'000;

bool is_header(const csv::Row& row) {
  const auto has = [&](std::string_view title) {
    return std::ranges::any_of(
        row, [&](std::string_view field) { return csv::is_titled(field, title); });
  };
  return has("side") && (has("instance") || has("port"));
}

/// Without the apostrophe that keeps a spreadsheet from running it.
std::string name_in(std::string_view field) {
  const bool is_guarded = field.starts_with('\'') && field.find_first_of("=+-@") == 1;
  return unescaped(csv::text_of(field.substr(is_guarded ? 1 : 0)));
}

class PinoutReader {
 public:
  PinoutReader(const Source& source, const csv::Row& header, char separator, Circuit& circuit,
               Reading& reading)
      : source_(source),
        separator_(separator),
        design_(circuit.design),
        constraints_(circuit.constraints),
        reading_(reading) {
    columns_.fill(-1);
    for (int index = 0; const std::string_view field : header) take_column(field, index++);
    for (const Pad& pad : ring_of(design_)->pads)
      by_instance_[unescaped(design_.cells[pad.cell].name)] = pad.cell;
    for (const PadPort& port : ring_of(design_)->ports)
      by_port_.emplace(unescaped(design_.terminals[port.terminal].name), port.pad);
  }

  void read(const csv::Row& row) {
    const CellId pad = pad_of(row);
    if (!pad) return;
    const Origin origin = source_.origin_of(row[0]);
    if (const auto [first, is_new] = lines_.emplace(pad, origin.line); !is_new)
      source_.fail(row[0], fmt::format("pad {} is given twice, first on line {}", name_of(pad),
                                       first->second));
    const int side = side_of(field(row, Column::side));
    PadRule rule{{ring_sides[side]}, {pad}, false, origin};
    const auto place = [&](Axis axis) {
      return length(row, axis == Axis::x ? Column::x : Column::y);
    };
    if (const std::optional<Coord> at = place(along_side(side)))
      rule.span = {ring_sides[side], *at, *at + design_.cells[pad].size.width};
    rule.across = place(across(along_side(side)));
    constraints_.pad_rules.push_back(std::move(rule));

    const std::string_view word = field(row, Column::number);
    if (word.empty()) return;
    const double number = spreadsheet_number(source_, word, "the number", separator_ == ';');
    if (number < 1 || number > highest_number || number != std::floor(number))
      source_.fail(word, fmt::format("the number is {}, but must be a whole one from 1 to {}",
                                     quote(word), highest_number));
    if (const auto [first, is_new] = by_number_.emplace(number, std::pair(side, pad)); !is_new)
      source_.fail(word, fmt::format("number {} is given twice, first on line {}", number,
                                     lines_[first->second.second]));
  }

  void finish() {
    if (lines_.empty()) source_.fail(source_.end(), "the pin-out names no pad");
    std::array<std::vector<CellId>, 4> orders;
    std::vector<int> sides;
    for (const auto& [number, entry] : by_number_) {
      orders[entry.first].push_back(entry.second);
      sides.push_back(entry.first);
    }
    for (int side = 0; std::vector<CellId> & order : orders) {
      if (is_counted_backwards(side)) std::ranges::reverse(order);
      if (order.size() > 1)
        constraints_.pad_rules.push_back(
            {{ring_sides[side]}, std::move(order), true, {source_.name()}});
      ++side;
    }
    if (!std::ranges::is_sorted(sides))
      return reading_.warn({source_.name()},
                           "the numbers do not go round the ring from the left side to the bottom, "
                           "the right and the top, so "
                           "only their order on each side is kept");
    for (const auto& [number, entry] : by_number_)
      constraints_.pin_out.numbers[entry.second] = number;
  }

 private:
  void take_column(std::string_view field, int index) {
    const auto* const title = std::ranges::find_if(
        column_titles, [&](const char* one) { return csv::is_titled(field, one); });
    if (title == column_titles.end()) {
      if (!field.empty() && !csv::is_titled(field, "master"))
        reading_.warn(source_.origin_of(field),
                      fmt::format("the column {} is not used{}", quote(field),
                                  did_you_mean(lower_cased(std::string(field)), column_titles)));
    } else if (std::exchange(columns_[title - column_titles.begin()], index) >= 0) {
      source_.fail(field, fmt::format("there are two columns {}", quote(*title)));
    }
  }

  std::string_view field(const csv::Row& row, Column column) const {
    const int index = columns_[static_cast<int>(column)];
    return index >= 0 ? row[index] : row[0].substr(0, 0);
  }

  std::string name_of(CellId pad) const { return quote(unescaped(design_.cells[pad].name)); }

  /// Nothing for a field that is blank, or says that the package's pin is not connected.
  CellId look_up(std::string_view word, const auto& pads, std::string_view what) const {
    const std::string name = name_in(word);
    const auto [first, last] = pads.equal_range(name);
    if (first != last && std::next(first) != last)
      source_.fail(word,
                   fmt::format("several pads have the port {}; name the instance", quote(name)));
    if (first != last) return first->second;
    if (is_one_of(name, "", "-", "NC", "N/C", "N.C.")) return {};
    Suggestion suggestion(name);
    for (const auto& [known, pad] : pads) suggestion.consider(known);
    source_.fail(word,
                 fmt::format("the design has no {} {}{}", what, quote(name), suggestion.text()));
  }

  CellId pad_of(const csv::Row& row) const {
    const std::string_view port = field(row, Column::port);
    const CellId named = look_up(field(row, Column::instance), by_instance_, "pad");
    if (!named) return look_up(port, by_port_, "pad with the port");
    // A package's table also names the supplies, whose pads have no port.
    const auto is_its = [&](const auto& entry) { return entry.second == named; };
    const auto own = std::ranges::find_if(by_port_, is_its);
    const auto [first, last] = by_port_.equal_range(name_in(port));
    if (!port.empty() && own != by_port_.end() && std::none_of(first, last, is_its))
      source_.fail(port, fmt::format("pad {} has the port {}, and not {}", name_of(named),
                                     quote(own->first), quote(port)));
    return named;
  }

  int side_of(std::string_view word) const {
    constexpr std::array compass{"west", "south", "east", "north"};
    for (int side = 0; side < 4; ++side) {
      for (const std::string_view name : {ring_side_names[side], compass[side]}) {
        if (is_one_of(word, name, name.substr(0, 1))) return side;
      }
    }
    source_.fail(
        word, fmt::format("the side is {}, but must be left, bottom, right or top", quote(word)));
  }

  std::optional<Coord> length(const csv::Row& row, Column column) {
    const std::string_view word = field(row, column);
    if (word.empty()) return std::nullopt;
    const char* what = column_titles[static_cast<int>(column)];
    const bool is_negative = word.starts_with('-');
    const double size =
        spreadsheet_number(source_, word.substr(is_negative ? 1 : 0), what, separator_ == ';');
    return reading_.scale(is_negative ? -size : size, source_.origin_of(word), what);
  }

  const Source& source_;
  char separator_;
  const Design& design_;
  Constraints& constraints_;
  Reading& reading_;
  /// By Column, or -1.
  std::array<int, column_titles.size()> columns_{};
  std::map<std::string, CellId> by_instance_;
  std::multimap<std::string, CellId> by_port_;
  std::map<CellId, std::int64_t> lines_;
  /// Each pad with its side.
  std::map<int, std::pair<int, CellId>> by_number_;
};

}  // namespace

void read_pinout_file(const Source& source, Circuit& circuit, Reading& reading) {
  if (ring_of(circuit.design) == nullptr)
    throw InputError({source.name()}, "a pin-out needs a design with pads");
  const std::optional<csv::Table> table = csv::find_table(source.text(), is_header);
  if (!table)
    source.fail(source.text(),
                "a pin-out needs a header with the columns 'side', and 'instance' or 'port'");
  PinoutReader reader(source, table->header, table->separator, circuit, reading);
  csv::for_each_row(source, table->rest, table->separator, table->header.size(),
                    [&](const csv::Row& one) { reader.read(one); });
  reader.finish();
}

}  // namespace quoin
