// Rectangles as rows of numbers with no header.
#include <fmt/format.h>

#include "parsers/io/lines.hpp"
#include "parsers/lists/rectangles.hpp"
#include "parsers/lists/spreadsheet_number.hpp"

namespace quoin {
namespace {

/// True if a comma stands between digits, in a row whose fields something else parts.
bool has_decimal_commas(std::string_view row) {
  if (row.find(',') == std::string_view::npos) return false;
  std::vector<std::string_view> fields;
  split_words(row, ";\"", fields);
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  const auto is_decimal = [&](std::string_view field) {
    return std::ranges::count(field, ',') == 1 && is_digit(field.front()) && is_digit(field.back());
  };
  const auto is_list = [&](std::string_view field) {
    return field.starts_with(',') || field.ends_with(',');
  };
  return fields.size() > 1 && std::ranges::any_of(fields, is_decimal) &&
         std::ranges::none_of(fields, is_list) &&
         std::ranges::count_if(fields, [&](auto field) { return is_digit(field.back()); }) > 1;
}

/// The formats that are rows of numbers. They differ in what comes before the rectangles.
class NumberRows {
 public:
  NumberRows(const Source& source, RectangleList& list, Reading& reading)
      : source_(source), list_(list), reading_(reading) {
    for (Lines line(source, ""); line.next();) {
      starts_.push_back(words_.size());
      split_words(line.text(), has_decimal_commas(line.text()) ? ";\"" : ",;\"", words_);
      if (starts_.back() == words_.size()) starts_.pop_back();
    }
    starts_.push_back(words_.size());
  }

  void read_plain() {
    if (row_count() == 0) return;
    if (row(0).size() != 1) return read_items(0, row_count());
    const std::size_t count = source_.count(row(0)[0], "the count");
    const std::size_t rest = row_count() - 1;
    if (rest > count + 1 && row(count + 1).size() == 1) return read_stock_and_items(count);
    if (rest != count && rest != count + 1) {
      source_.fail(row(0)[0], fmt::format("the count is {}, but {} rows follow{}", count, rest,
                                          rest < count ? "; is the file cut off?" : ""));
    }
    if (rest > count) read_container(row(1));
    read_items(row_count() - count, row_count());
  }

  /// Class, count, number and bin on a line each, and then the items, all with the height first.
  void read_2bp(std::optional<int> instance) {
    std::vector<std::size_t> firsts;
    for (std::size_t at = 0; at < row_count();) {
      firsts.push_back(at);
      at += 4 + (at + 1 < row_count() ? source_.count(row(at + 1)[0], "the number of items") : 0);
      if (at > row_count())
        source_.fail(source_.end(), fmt::format("instance {} is cut off", firsts.size()));
    }
    if (instance.value_or(1) > std::ssize(firsts)) {
      throw InputError({source_.name()}, fmt::format("there is no instance {}: the file has {}",
                                                     instance.value_or(1), firsts.size()));
    }
    if (!instance && firsts.size() > 1)
      reading_.warn(
          {source_.name()},
          fmt::format("this is the first of {} instances; choose with --instance", firsts.size()));
    const std::size_t first = firsts[instance.value_or(1) - 1];
    list_.add_stock({size_at(row(first + 3), 0).turned()});
    const std::size_t end = first + 4 + source_.count(row(first + 1)[0], "the number of items");
    for (std::size_t at = first + 4; at < end; ++at)
      list_.add("", size_at(row(at), 0).turned(), 1, row(at)[0]);
  }

 private:
  using Row = std::span<const std::string_view>;
  std::size_t row_count() const { return starts_.size() - 1; }
  Row row(std::size_t index) const {
    return std::span(words_).subspan(starts_[index], starts_[index + 1] - starts_[index]);
  }

  Size size_at(Row words, std::size_t first) {
    if (words.size() < first + 2) source_.fail(words.back(), "expected a width and a height");
    return {length(words[first], "the width"), length(words[first + 1], "the height")};
  }

  Coord length(std::string_view word, std::string_view what) {
    if (word.find(',') == std::string_view::npos) return reading_.length(source_, word, what);
    return reading_.scale(spreadsheet_number(source_, word, what, false), source_.origin_of(word),
                          what);
  }

  /// A strip has a width alone, or -1 for its height.
  void read_container(Row words) {
    const bool is_strip = words.size() == 1 || parse_number(words[1]) == -1;
    list_.add_stock(
        {is_strip ? Size{length(words[0], "the strip's width"), 0} : size_at(words, 0)});
  }

  /// Hopper's: bin types with their stock, a count, and the items.
  void read_stock_and_items(std::size_t types) {
    for (std::size_t at = 1; at <= types; ++at) {
      if (row(at).size() != 3) source_.fail(row(at)[0], "expected a bin's width, height and stock");
      list_.add_stock({size_at(row(at), 0), source_.count(row(at)[2], "the stock")});
    }
    const std::size_t count = source_.count(row(types + 1)[0], "the count");
    if (count != row_count() - types - 2)
      source_.fail(row(types + 1)[0], fmt::format("the count is {}, but {} rows follow", count,
                                                  row_count() - types - 2));
    read_items(types + 2, row_count());
  }

  /// "w h", "name w h", "number w h", or 2DPackLib's "number w h demand bound profit".
  void read_items(std::size_t first, std::size_t end) {
    if (first == end) return;
    const std::size_t columns = row(first).size();
    const std::optional<double> first_number = parse_number(row(first)[0]);
    for (std::size_t at = first; at < end; ++at) {
      const Row words = row(at);
      if (words.size() != columns || columns < 2 || (columns > 3 && columns != 6)) {
        source_.fail(
            words[0],
            fmt::format("expected {}, but this row has {} values",
                        at == first ? "a width and a height"
                                    : fmt::format("{} values as on the rows before", columns),
                        words.size()));
      }
      if (columns > 2 && first_number &&
          (*first_number > 1 ||
           parse_number(words[0]) != *first_number + static_cast<double>(at - first))) {
        source_.fail(words[0],
                     "the first column does not number the rows, so the columns are unclear; name "
                     "them in a header such as width,height,count");
      }
      list_.add(columns > 2 && !first_number ? words[0] : "", size_at(words, columns > 2 ? 1 : 0),
                columns == 6 ? source_.count(words[3], "the demand") : 1, words[0]);
    }
  }

  const Source& source_;
  RectangleList& list_;
  Reading& reading_;
  std::vector<std::string_view> words_;
  std::vector<std::size_t> starts_;
};

}  // namespace

void read_number_rows(const Source& source, RectangleList& list, Reading& reading) {
  NumberRows(source, list, reading).read_plain();
}

void read_2bp(const Source& source, std::optional<int> instance, RectangleList& list,
              Reading& reading) {
  NumberRows(source, list, reading).read_2bp(instance);
}

}  // namespace quoin
