#include "parsers/pdn/supply_points.hpp"

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/io/csv.hpp"
#include "parsers/lists/spreadsheet_number.hpp"

namespace quoin {
namespace {

constexpr std::size_t most_supply_points = 100'000;

std::size_t column_of(const csv::Row& header, std::string_view title) {
  return std::ranges::find_if(
             header, [&](std::string_view field) { return csv::is_titled(field, title); }) -
         header.begin();
}

}  // namespace

std::vector<SupplyPoint> read_supply_points(const Source& source, const Chip& chip,
                                            Reading& reading) {
  const std::optional<csv::Table> table = csv::find_table(source.text(), [](const csv::Row& row) {
    return std::max({column_of(row, "net"), column_of(row, "x"), column_of(row, "y")}) < row.size();
  });
  if (!table)
    source.fail(source.text(), "supply points need a header with the columns 'net', 'x' and 'y'");
  const csv::Row& header = table->header;
  for (const char* title : {"net", "x", "y"}) {
    if (std::ranges::count_if(
            header, [&](std::string_view field) { return csv::is_titled(field, title); }) > 1)
      source.fail(header[0], fmt::format("there are two columns {}", quote(title)));
  }
  const std::vector<std::string>& nets = chip.power->supplies;
  std::vector<SupplyPoint> points;
  csv::for_each_row(source, table->rest, table->separator, header.size(), [&](const csv::Row& row) {
    const auto coordinate = [&](const char* title) {
      const std::string_view word = row[column_of(header, title)];
      const bool is_negative = word.starts_with('-');
      const double size = spreadsheet_number(source, word.substr(is_negative ? 1 : 0), title,
                                             table->separator == ';');
      return std::llround(
          reading.off_grid(is_negative ? -size : size, source.origin_of(word), title));
    };
    const std::string net = csv::text_of(row[column_of(header, "net")]);
    if (net.empty()) source.fail(row[0], "this row names no net");
    if (std::ranges::count(nets, net) == 0)
      source.fail(row[0], fmt::format("{} is no supply of the grid, which has {}", quote(net),
                                      fmt::join(nets, ", ")));
    const Point at{coordinate("x"), coordinate("y")};
    if (chip.floor.die.clamp(at) != at)
      source.fail(row[0], fmt::format("{} is outside the die; lengths are in microns",
                                      reading.units().text(at)));
    if (points.size() == most_supply_points)
      source.fail(row[0], fmt::format("there may be at most {} supply points", most_supply_points));
    points.push_back({net, at});
  });
  if (points.empty()) source.fail(source.end(), "the file has no supply point");
  return points;
}

}  // namespace quoin
