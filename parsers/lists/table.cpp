// Rectangles as CSV with a header, as people and spreadsheets write it.
#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/io/csv.hpp"
#include "parsers/lists/rectangles.hpp"
#include "parsers/lists/spreadsheet_number.hpp"

namespace quoin {
namespace {

using csv::Row;

struct Columns {
  char separator;
  int name = -1;
  int width = -1;
  int height = -1;
  int copies = -1;
  std::size_t count = 0;
};

std::optional<Columns> header_of(const Row& row, char separator) {
  const auto column = [&](auto... titles) {
    // A unit may follow, as in "Width (mm)".
    const auto is_titled = [&](std::string_view field) {
      return is_one_of(csv::trimmed(field.substr(0, field.find_first_of("([_"))), titles...);
    };
    const auto at = std::ranges::find_if(row, is_titled);
    return at == row.end() ? -1 : static_cast<int>(at - row.begin());
  };
  Columns columns{separator,
                  column("name", "label"),
                  column("width", "w"),
                  column("height", "h"),
                  column("count", "quantity", "qty", "demand", "copies", "amount", "pieces", "pcs"),
                  row.size()};
  if (columns.name < 0) columns.name = column("id", "item", "block", "part");
  if (columns.width < 0 || columns.height < 0) {
    auto& missing = columns.width < 0 ? columns.width : columns.height;
    missing = column("length", "l");
  }
  return columns.width >= 0 && columns.height >= 0 ? std::optional(columns) : std::nullopt;
}

class TableReader {
 public:
  TableReader(const Source& source, const Columns& columns, Reading& reading)
      : source_(source), columns_(columns), reading_(reading) {}

  void read(std::string_view rest, RectangleList& list) {
    csv::for_each_row(source_, rest, columns_.separator, columns_.count, [&](const Row& row) {
      if (is_one_of(row[0], "total", "totals", "subtotal", "grand total"))
        source_.fail(row[0], "this looks like a row of totals; remove it, or rename the rectangle");
      const auto field = [&](int column) {
        return column >= 0 ? row[column] : row[0].substr(0, 0);
      };
      const double copies =
          field(columns_.copies).empty() ? 1 : number(field(columns_.copies), "the count");
      if (copies != std::floor(copies)) source_.fail(row[0], "the count must be a whole number");
      list.add(csv::text_of(field(columns_.name)),
               {length(field(columns_.width), "the width"),
                length(field(columns_.height), "the height")},
               static_cast<std::int64_t>(std::min(copies, 1e15)), row[0]);
    });
  }

 private:
  double number(std::string_view word, std::string_view what) const {
    return spreadsheet_number(source_, word, what, columns_.separator == ';');
  }

  Coord length(std::string_view word, std::string_view what) {
    return reading_.scale(number(word, what), source_.origin_of(word), what);
  }

  const Source& source_;
  Columns columns_;
  Reading& reading_;
};

}  // namespace

bool read_rectangle_table(const Source& source, RectangleList& list, Reading& reading) {
  for (const char separator : csv::separators) {
    std::string_view rest = source.text();
    for (int row = 0; row < csv::most_title_rows && !rest.empty(); ++row) {
      const Row fields = csv::take_row(rest, separator);
      const std::optional<Columns> columns = header_of(fields, separator);
      if (!columns || (fields[0].starts_with('#') && separator == ' ')) continue;
      for (int column = 0; column < std::ssize(fields); ++column) {
        const std::array used{columns->name, columns->width, columns->height, columns->copies};
        if (!fields[column].empty() && std::ranges::count(used, column) == 0)
          reading.warn(source.origin_of(fields[column]),
                       fmt::format("the column {} is not used", quote(fields[column])));
      }
      TableReader(source, *columns, reading).read(rest, list);
      return true;
    }
  }
  return false;
}

}  // namespace quoin
