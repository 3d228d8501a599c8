// Building a text file line by line.
#pragma once

#include <iterator>
#include <string>

#include <fmt/format.h>

namespace quoin {

class Text {
 public:
  template <class... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
  }
  template <class... Values>
  void line(fmt::format_string<Values...> format, Values&&... values) {
    add(format, std::forward<Values>(values)...);
    text_ += '\n';
  }
  std::string take() { return std::move(text_); }

 private:
  std::string text_;
};

}  // namespace quoin
