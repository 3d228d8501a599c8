// Liberty's statements: groups, which nest, and attributes.
#pragma once

#include <functional>
#include <vector>

#include "parsers/io/source.hpp"

namespace quoin::liberty {

struct Statement {
  std::string_view name;
  /// After the colon or in the parentheses, without quotes.
  std::vector<std::string_view> values;
  bool is_group = false;
};

/// Reads statement by statement, so that nothing is kept that its user does not keep.
class Statements {
 public:
  explicit Statements(const Source& source) : source_(source), rest_(source.text()) {}

  /// Nothing at the end of the text.
  std::optional<Statement> next_at_top();
  /// Calls `visit` for each statement of the group that has just begun. It may read a group in
  /// turn; one that it does not read is passed over.
  void read_group(const Statement& group, const std::function<void(const Statement&)>& visit);

  const Source& source() const { return source_; }

 private:
  void skip_space();
  bool accept(char mark);
  std::string_view word();
  Statement statement();
  void skip_group(const Statement& group);

  const Source& source_;
  std::string_view rest_;
  bool has_unread_group_ = false;
};

}  // namespace quoin::liberty
