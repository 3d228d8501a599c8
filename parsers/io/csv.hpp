// Rows of a table, as people and spreadsheets write them.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "parsers/io/source.hpp"

namespace quoin::csv {

using Row = std::vector<std::string_view>;

/// In the order in which a header is looked for with them, among so many rows of titles.
inline constexpr std::array separators{',', ';', '\t', '|', ' '};
inline constexpr int most_title_rows = 30;

std::string_view trimmed(std::string_view text);

/// In any case. A unit may follow, as in "X (um)".
bool is_titled(std::string_view field, std::string_view title);

struct Table {
  Row header;
  char separator = ',';
  /// The text after the header.
  std::string_view rest;
};

/// Tries each separator on the first rows.
std::optional<Table> find_table(std::string_view text,
                                const std::function<bool(const Row&)>& is_header);

/// Takes one row off `rest`. Fields lose their quotes; a doubled quote inside stays doubled.
Row take_row(std::string_view& rest, char separator);

/// The rows that are neither blank nor comments, each filled up to the header's `columns`. A longer
/// one, or a quote that is never closed, is an error.
void for_each_row(const Source& source, std::string_view rest, char separator, std::size_t columns,
                  const std::function<void(const Row&)>& visit);

/// With its doubled quotes single again.
std::string text_of(std::string_view field);

}  // namespace quoin::csv
