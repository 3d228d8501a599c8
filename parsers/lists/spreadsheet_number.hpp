// Numbers as spreadsheets of any country write them.
#pragma once

#include <algorithm>

#include <fmt/format.h>

#include "parsers/io/source.hpp"

namespace quoin {

/// A comma is a decimal comma, unless it might as well group thousands. Where semicolons part the
/// fields, it is the point that might. The number cannot be negative.
inline double spreadsheet_number(const Source& source, std::string_view word, std::string_view what,
                                 bool among_semicolons) {
  const std::size_t mark = word.find_last_of(",.");
  const bool may_group = mark != std::string_view::npos && mark >= 1 && mark <= 3 &&
                         word.size() == mark + 4 && word[0] != '0' &&
                         word.find_first_not_of("0123456789", mark + 1) == std::string_view::npos;
  if (may_group && (word[mark] == ',') != among_semicolons) {
    source.fail(
        word,
        fmt::format("{} is {}, which could be a fraction or thousands; write it without grouping",
                    what, quote(word)));
  }
  std::string dotted(word);
  std::ranges::replace(dotted, ',', '.');
  const std::optional<double> parsed = parse_number(dotted);
  const double value = parsed ? *parsed : source.number(word, what);
  if (value < 0) source.fail(word, fmt::format("{} is {}, but cannot be negative", what, word));
  return value;
}

}  // namespace quoin
