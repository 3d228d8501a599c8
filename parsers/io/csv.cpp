#include "parsers/io/csv.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/io/lines.hpp"

namespace quoin::csv {

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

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

void for_each_row(const Source& source, std::string_view rest, char separator, std::size_t columns,
                  const std::function<void(const Row&)>& visit) {
  while (!rest.empty()) {
    Row row = take_row(rest, separator);
    if (!row.empty() && row.back().starts_with('"') &&
        std::ranges::count(row.back(), '"') % 2 != 0 && rest.empty())
      source.fail(row.back(), "this quote is never closed");
    if (std::ranges::all_of(row, &std::string_view::empty) ||
        (row.size() == 1 && row[0].starts_with('#')))
      continue;
    if (std::any_of(row.begin() + std::min(row.size(), columns), row.end(),
                    std::not_fn(&std::string_view::empty)))
      source.fail(row[0], fmt::format("this row has {} fields, but the header has {}", row.size(),
                                      columns));
    row.resize(columns, row[0].substr(0, 0));
    visit(row);
  }
}

std::string text_of(std::string_view field) {
  std::string text(field);
  for (std::size_t at = 0; (at = text.find("\"\"", at)) != std::string::npos; ++at)
    text.erase(at, 1);
  return text;
}

bool is_titled(std::string_view field, std::string_view title) {
  return same_word(trimmed(field.substr(0, field.find_first_of("(["))), title);
}

std::optional<Table> find_table(std::string_view text,
                                const std::function<bool(const Row&)>& is_header) {
  for (const char separator : separators) {
    std::string_view rest = text;
    for (int row = 0; row < most_title_rows && !rest.empty(); ++row) {
      Row header = take_row(rest, separator);
      if (is_header(header)) return Table{std::move(header), separator, rest};
    }
  }
  return std::nullopt;
}

}  // namespace quoin::csv
