#include "parsers/verilog/tokens.hpp"

#include <functional>
#include <utility>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin::verilog {
namespace {

constexpr std::size_t deepest_include = 32;
/// Of macros and included files, each time that they are used.
constexpr std::size_t repeated_bytes_for_any = 1 << 22;
constexpr std::size_t bytes_for_each_use = 64;
constexpr std::size_t allowance_per_byte = 64;

bool is_blank(char letter) {
  return static_cast<unsigned char>(letter) <= ' ';
}

bool is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

bool is_in_name(char letter) {
  return (lower_case(letter) >= 'a' && lower_case(letter) <= 'z') || is_digit(letter) ||
         letter == '_' || letter == '$';
}

template <class Test>
std::size_t end_of_run(std::string_view text, std::size_t from, Test test) {
  while (from < text.size() && test(text[from])) ++from;
  return from;
}

}  // namespace

const Source& Sources::open(const std::filesystem::path& path) {
  // One file under ever new names would otherwise earn ever more.
  std::error_code error;
  const std::filesystem::path real = std::filesystem::weakly_canonical(path, error);
  const auto [known, is_new] = by_path_.try_emplace(error ? path : real);
  if (!is_new) return *known->second;
  known->second = &all_.emplace_back(files_, path).source;
  bytes_ += known->second->text().size();
  return *known->second;
}

std::size_t Sources::allowance(std::size_t for_any) const {
  return for_any + allowance_per_byte * bytes_;
}

Origin Sources::origin_of(std::string_view word) const {
  for (const Opened& opened : all_) {
    const std::string_view text = opened.source.text();
    if (std::less_equal()(text.data(), word.data()) &&
        std::less_equal()(word.data(), text.data() + text.size()))
      return opened.source.origin_of(word.data() == text.data() + text.size() ? opened.source.end()
                                                                              : word);
  }
  return {all_.front().source.name()};
}

void Tokens::start(const std::filesystem::path& path) {
  rest_ = sources_.open(path).text();
  take();
}

std::string_view Tokens::cut(std::size_t length) {
  const std::string_view text = rest_.substr(0, length);
  rest_.remove_prefix(text.size());
  return text;
}

void Tokens::skip_past(std::size_t from, std::string_view end, std::string_view what) {
  const std::size_t at = rest_.find(end, from);
  if (at == std::string_view::npos)
    sources_.fail(rest_, fmt::format("this {} is never closed", what));
  cut(at + end.size());
}

void Tokens::skip_space() {
  for (;;) {
    cut(end_of_run(rest_, 0, is_blank));
    if (rest_.empty() && !interrupted_.empty()) {
      rest_ = interrupted_.back();
      interrupted_.pop_back();
    } else if (rest_.starts_with("//")) {
      cut(rest_.find_first_of("\r\n"));
    } else if (rest_.starts_with("/*")) {
      skip_past(2, "*/", "comment");
    } else if (rest_.starts_with("(*") && !rest_.starts_with("(*)")) {
      // An attribute's string may hold anything.
      for (cut(2); !rest_.empty() &&
                   rest_.substr(0, rest_.find("*)")).find('"') != std::string_view::npos;) {
        cut(rest_.find('"'));
        scan();
      }
      skip_past(0, "*)", "attribute");
    } else {
      return;
    }
  }
}

Token Tokens::scan() {
  if (rest_.empty()) return {Token::Kind::end, rest_};
  const char first = rest_[0];
  if (first == '\\') {
    cut(1);
    const std::string_view name = cut(end_of_run(rest_, 0, std::not_fn(is_blank)));
    if (name.empty()) sources_.fail(name, "a backslash needs a name after it");
    return {Token::Kind::escaped_name, name};
  }
  if (is_digit(first) || first == '\'')
    return {Token::Kind::number, cut(end_of_run(rest_, 0, [](char letter) {
              return is_in_name(letter) || letter == '\'' || letter == '?';
            }))};
  if (is_in_name(first)) return {Token::Kind::name, cut(end_of_run(rest_, 0, is_in_name))};
  std::size_t end = 1;
  if (first == '"') {
    while (end < rest_.size() && rest_[end] != '"') end += rest_[end] == '\\' ? 2 : 1;
    if (end++ >= rest_.size()) sources_.fail(rest_, "this string is never closed");
  }
  return {Token::Kind::mark, cut(end)};
}

std::string_view Tokens::rest_of_line() {
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] != '\n' && rest_[end] != '\r')
    end += rest_.substr(end).starts_with("\\\r\n") ? 3 : rest_[end] == '\\' ? 2 : 1;
  return cut(end);
}

std::string_view Tokens::directive_name() {
  cut(end_of_run(rest_, 0, is_blank));
  const std::string_view name = cut(end_of_run(rest_, 0, is_in_name));
  if (name.empty()) sources_.fail(name, "this directive needs a name");
  return name;
}

void Tokens::enter(std::string_view text, std::string_view at) {
  if (interrupted_.size() >= deepest_include)
    sources_.fail(at, fmt::format("includes and macros nest over {} deep; does one use itself?",
                                  deepest_include));
  if ((repeated_bytes_ += text.size() + bytes_for_each_use) >
      sources_.allowance(repeated_bytes_for_any))
    sources_.fail(at, fmt::format("includes and macros multiply the text beyond {} bytes",
                                  sources_.allowance(repeated_bytes_for_any)));
  interrupted_.push_back(std::exchange(rest_, text));
}

/// False if the directive is no part of a condition.
bool Tokens::read_condition(std::string_view directive) {
  const bool opens = directive == "ifdef" || directive == "ifndef";
  if (!opens && directive != "elsif" && directive != "else" && directive != "endif") return false;
  if (opens)
    conditions_.push_back(
        {directive, false, !conditions_.empty() && !conditions_.back().is_active});
  if (conditions_.empty())
    sources_.fail(directive, fmt::format("this `{} has no `ifdef", directive));
  if (directive == "endif") {
    conditions_.pop_back();
    return true;
  }
  const bool holds =
      directive == "else" || macros_.contains(directive_name()) != (directive == "ifndef");
  Condition& condition = conditions_.back();
  condition.is_active = holds && !condition.has_been_active;
  condition.has_been_active = condition.has_been_active || holds;
  return true;
}

void Tokens::read_directive() {
  cut(1);
  const std::string_view directive = directive_name();
  if (read_condition(directive) || (!conditions_.empty() && !conditions_.back().is_active)) return;
  if (directive == "define") {
    const std::string_view name = directive_name();
    macros_[name] = rest_of_line();
  } else if (directive == "undef") {
    macros_.erase(directive_name());
  } else if (directive == "include") {
    skip_space();
    const std::string_view file = scan().text;
    if (file.size() < 3 || file[0] != '"')
      sources_.fail(directive, "`include needs a file name in quotes");
    const auto path = std::filesystem::path(sources_.origin_of(directive).file).parent_path() /
                      file.substr(1, file.size() - 2);
    enter(sources_.open(path).text(), directive);
  } else if (const auto macro = macros_.find(directive); macro != macros_.end()) {
    enter(macro->second, directive);
  } else if (is_one_of(directive, "timescale", "default_nettype", "line", "pragma",
                       "unconnected_drive", "begin_keywords")) {
    rest_of_line();
  } else if (!is_one_of(directive, "celldefine", "endcelldefine", "resetall", "nounconnected_drive",
                        "end_keywords")) {
    sources_.fail(directive, fmt::format("the macro {} is not defined", quote(directive)));
  }
}

Token Tokens::take() {
  for (;;) {
    skip_space();
    if (rest_.starts_with('`')) {
      read_directive();
      continue;
    }
    const Token token = scan();
    if (token.kind == Token::Kind::end && !conditions_.empty())
      sources_.fail(conditions_.back().start, "this `ifdef has no `endif");
    if (conditions_.empty() || conditions_.back().is_active) return std::exchange(next_, token);
  }
}

bool Tokens::accept(std::string_view word) {
  const bool is_next = next_.is(word);
  if (is_next) take();
  return is_next;
}

void Tokens::fail_expecting(std::string_view what) const {
  fail(next_.kind == Token::Kind::end
           ? fmt::format("the file ends where {} is expected", what)
           : fmt::format("{} is expected, not {}", what, quote(next_.text)));
}

void Tokens::expect(std::string_view word) {
  if (!accept(word)) fail_expecting(quote(word));
}

std::string_view Tokens::name(std::string_view what) {
  if (!next_.is_name()) fail_expecting(what);
  return take().text;
}

}  // namespace quoin::verilog
