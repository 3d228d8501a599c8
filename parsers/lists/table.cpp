// Rectangles as CSV with a header, as people and spreadsheets write it.
#include <functional>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/io/lines.hpp"
#include "parsers/lists/rectangles.hpp"
#include "parsers/lists/spreadsheet_number.hpp"

namespace quoin {
namespace {

using Row = std::vector<std::string_view>;

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

/// Takes one row off `rest`. Fields lose their quotes; a doubled quote inside stays doubled.
Row take_row(std::string_view& rest, char separator) {
  Row fields;
  std::size_t start = 0;
  bool in_quotes = false;
  for (std::size_t at = 0;; ++at) {
    const bool ends_row =
        at == rest.size() || (!in_quotes && (rest[at] == '\n' || rest[at] == '\r'));
    if (ends_row ||
        (!in_quotes && (separator == ' ' ? is_space(rest[at]) : rest[at] == separator))) {
      const std::string_view field = trimmed(rest.substr(start, at - start));
      const bool is_quoted = field.size() >= 2 && field.starts_with('"') && field.ends_with('"');
      if (separator != ' ' || !field.empty())
        fields.push_back(is_quoted ? field.substr(1, field.size() - 2) : field);
      start = at + 1;
    } else if (rest[at] == '"' && (in_quotes || trimmed(rest.substr(start, at - start)).empty() ||
                                   rest[at - 1] == '"')) {
      in_quotes = !in_quotes;
    }
    if (!ends_row) continue;
    rest.remove_prefix(std::min(at + 1, rest.size()));
    return fields;
  }
}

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
      return is_one_of(trimmed(field.substr(0, field.find_first_of("([_"))), titles...);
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
    while (!rest.empty()) {
      const Row row = take_row(rest, columns_.separator);
      if (!row.empty() && row.back().starts_with('"') &&
          std::ranges::count(row.back(), '"') % 2 != 0 && rest.empty())
        source_.fail(row.back(), "this quote is never closed");
      if (std::ranges::all_of(row, &std::string_view::empty) ||
          (row.size() == 1 && row[0].starts_with('#')))
        continue;
      if (std::any_of(row.begin() + std::min(row.size(), columns_.count), row.end(),
                      std::not_fn(&std::string_view::empty))) {
        source_.fail(row[0], fmt::format("this row has {} fields, but the header has {}",
                                         row.size(), columns_.count));
      }
      if (is_one_of(row[0], "total", "totals", "subtotal", "grand total"))
        source_.fail(row[0], "this looks like a row of totals; remove it, or rename the rectangle");
      const auto field = [&](int column) {
        return column >= 0 && column < std::ssize(row) ? row[column] : row[0].substr(0, 0);
      };
      std::string name(field(columns_.name));
      for (std::size_t at = 0; (at = name.find("\"\"", at)) != std::string::npos; ++at)
        name.erase(at, 1);
      const double copies =
          field(columns_.copies).empty() ? 1 : number(field(columns_.copies), "the count");
      if (copies != std::floor(copies)) source_.fail(row[0], "the count must be a whole number");
      list.add(name,
               {length(field(columns_.width), "the width"),
                length(field(columns_.height), "the height")},
               static_cast<std::int64_t>(std::min(copies, 1e15)), row[0]);
    }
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
  constexpr int most_title_rows = 30;
  for (const char separator : {',', ';', '\t', '|', ' '}) {
    std::string_view rest = source.text();
    for (int row = 0; row < most_title_rows && !rest.empty(); ++row) {
      const Row fields = take_row(rest, separator);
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
