#include "parsers/lefdef/tokens.hpp"

#include <utility>

#include <fmt/format.h>

#include "parsers/io/lines.hpp"

namespace quoin {

void Tokens::advance() {
  const char* at = rest_.data();
  const char* const end = at + rest_.size();
  while (at != end && (is_space(*at) || *at == '#')) {
    at = *at == '#'
             ? std::find_if(at, end, [](char letter) { return letter == '\n' || letter == '\r'; })
             : at + 1;
  }
  const char* const start = at;
  if (at != end && *at == '"') {
    for (++at; at != end && *at != '"'; ++at) at += *at == '\\' && at + 1 != end ? 1 : 0;
    if (at == end) source_.fail({start, 1}, "this string never ends; is the file cut off?");
    ++at;
  } else {
    while (at != end && !is_space(*at)) ++at;
    if (at - start > 1 && at[-1] == ';' && at[-2] != '\\') --at;
  }
  current_ = {start, at};
  rest_ = {at, end};
}

std::string_view Tokens::next() {
  if (at_end())
    source_.fail(source_.end(),
                 "the file ends in the middle of a statement or section; is it cut off?");
  before_last_ = std::exchange(last_, current_);
  advance();
  return last_;
}

void Tokens::expect(std::string_view keyword) {
  if (!same_word(next(), keyword))
    fail(fmt::format("expected '{}', but found {}", keyword, quote(last_)));
}

void Tokens::skip_past(std::string_view keyword) {
  while (!same_word(next(), keyword)) continue;
}

void Tokens::skip_free_text() {
  const std::size_t end = rest_.find(';');
  if (end == std::string_view::npos)
    source_.fail(current_, "this statement has no ';'; is the file cut off?");
  rest_.remove_prefix(end + 1);
  advance();
}

void Tokens::skip_block(std::string_view name) {
  do {
    skip_past("END");
  } while (!accept(name));
}

}  // namespace quoin
