#include "parsers/liberty/liberty_syntax.hpp"

#include <fmt/format.h>

namespace quoin::liberty {
namespace {

bool is_space(char letter) {
  return static_cast<unsigned char>(letter) <= ' ' || letter == '\\';
}

}  // namespace

void Statements::skip_space() {
  while (!rest_.empty()) {
    if (is_space(rest_[0])) {
      rest_.remove_prefix(1);
    } else if (rest_.starts_with("/*")) {
      const std::size_t end = rest_.find("*/", 2);
      if (end == std::string_view::npos) source_.fail(rest_, "this comment is never closed");
      rest_.remove_prefix(end + 2);
    } else if (rest_.starts_with("//")) {
      rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
    } else {
      break;
    }
  }
}

bool Statements::accept(char mark) {
  skip_space();
  const bool is_next = rest_.starts_with(mark);
  if (is_next) rest_.remove_prefix(1);
  return is_next;
}

std::string_view Statements::word() {
  skip_space();
  if (rest_.empty()) source_.fail(source_.end(), "the file ends in the middle of a statement");
  if (rest_[0] == '"') {
    std::size_t end = 0;
    do end = rest_.find('"', end + 1);
    while (end != std::string_view::npos && rest_[end - 1] == '\\');
    if (end == std::string_view::npos) source_.fail(rest_, "this string is never closed");
    const std::string_view text = rest_.substr(1, end - 1);
    rest_.remove_prefix(end + 1);
    return text;
  }
  // The colon of a range, as in A[7:0], is part of its word.
  constexpr std::string_view marks = "(){}:;,\"";
  std::size_t end = 0;
  for (bool is_in_range = false; end < rest_.size() && !is_space(rest_[end]); ++end) {
    is_in_range = rest_[end] == '[' || (is_in_range && rest_[end] != ']');
    const bool is_mark = marks.find(rest_[end]) != std::string_view::npos;
    if ((is_mark && (rest_[end] != ':' || !is_in_range)) || rest_.substr(end).starts_with("/*"))
      break;
  }
  if (end == 0)
    source_.fail(rest_,
                 fmt::format("a name or a value is expected, not {}", quote(rest_.substr(0, 1))));
  const std::string_view text = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return text;
}

Statement Statements::statement() {
  Statement found{word()};
  if (accept(':')) {
    found.values.push_back(word());
    // An unquoted expression runs to the semicolon, or with none to the end of its line.
    const std::size_t end = std::min(rest_.find_first_of(";}\r\n"), rest_.size());
    const std::string_view more = rest_.substr(0, std::min(end, rest_.substr(0, end).find("/*")));
    if (more.find_first_not_of(" \t") != std::string_view::npos &&
        more.find_first_of(":\"") == std::string_view::npos) {
      found.values.push_back(more);
      rest_.remove_prefix(more.size());
    }
  } else if (accept('(')) {
    while (!accept(')')) {
      if (!accept(',')) found.values.push_back(word());
    }
    found.is_group = has_unread_group_ = accept('{');
  } else {
    source_.fail(found.name, fmt::format("':' or '(' is expected after {}", quote(found.name)));
  }
  while (accept(';')) continue;
  return found;
}

std::optional<Statement> Statements::next_at_top() {
  while (accept(';')) continue;
  return rest_.empty() ? std::nullopt : std::optional(statement());
}

void Statements::skip_group(const Statement& group) {
  for (std::size_t depth = 1; depth > 0;) {
    if (accept('}')) {
      --depth;
    } else if (rest_.empty()) {
      source_.fail(group.name, fmt::format("this {} group is never closed", quote(group.name)));
    } else if (!accept(';') && statement().is_group) {
      ++depth;
    }
  }
  has_unread_group_ = false;
}

void Statements::read_group(const Statement& group,
                            const std::function<void(const Statement&)>& visit) {
  has_unread_group_ = false;
  while (!accept('}')) {
    if (rest_.empty())
      source_.fail(group.name, fmt::format("this {} group is never closed", quote(group.name)));
    if (accept(';')) continue;
    const Statement next = statement();
    visit(next);
    if (has_unread_group_) skip_group(next);
  }
}

}  // namespace quoin::liberty
