#include "parsers/io/source.hpp"

#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/io/encoding.hpp"

namespace quoin {
namespace {

std::filesystem::path without_gz(std::filesystem::path path) {
  return same_word(path.extension().string(), ".gz") ? path.replace_extension() : path;
}

}  // namespace

Source::Source(std::string name, std::string bytes)
    : name_(std::move(name)), text_(decode(std::move(bytes))) {
  if (const std::size_t zero = text_.find('\0'); zero != std::string::npos) {
    fail(this->text().substr(zero),
         "holds a zero byte: it is not text, or it is UTF-16 with no byte-order mark");
  }
}

std::string_view Source::end() const {
  return text().substr(text_.find_last_not_of(" \t\r\n") + 1, 0);
}

Origin Source::origin_of(std::string_view part) const {
  const auto offset = static_cast<std::size_t>(part.data() - text_.data());
  if (offset > text_.size()) return {name_};
  const auto ends_line = [&](std::size_t at) {
    return text_[at] == '\n' || (text_[at] == '\r' && text_[at + 1] != '\n');
  };
  while (counted_to_ > offset) counted_line_ -= ends_line(--counted_to_) ? 1 : 0;
  while (counted_to_ < offset) counted_line_ += ends_line(counted_to_++) ? 1 : 0;
  return {name_, counted_line_};
}

void Source::fail(std::string_view part, const std::string& cause) const {
  throw InputError(origin_of(part),
                   as_utf8(cause) == cause ? cause : cause + "; the file is not saved as UTF-8");
}

double Source::number(std::string_view word, std::string_view what) const {
  const auto value = parse_number(word);
  if (!value) fail(word, fmt::format("expected a number for {}, but found {}", what, quote(word)));
  return *value;
}

std::int64_t Source::count(std::string_view word, std::string_view what) const {
  const double value = number(word, what);
  if (value < 0 || value > 1e15 || value != std::floor(value)) {
    fail(word, fmt::format("{} must be a whole number from 0 up, not {}", what, quote(word)));
  }
  return static_cast<std::int64_t>(value);
}

std::optional<double> parse_number(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  double value = 0;
  const char* const end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (error != std::errc{} || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string quote(std::string_view word) {
  if (word.empty()) return "nothing";
  std::size_t shown = std::min<std::size_t>(word.size(), 200);
  while (shown < word.size() && (word[shown] & 0xC0) == 0x80) ++shown;  // finish the character
  std::string text(word.substr(0, shown));
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, '?');
  return fmt::format("'{}{}'", text, shown < word.size() ? "..." : "");
}

std::string format_extension(const std::filesystem::path& path) {
  return lower_cased(without_gz(path).extension().string());
}

std::string design_name_of(const std::filesystem::path& path) {
  return as_utf8(without_extension(path).filename().string());
}

std::filesystem::path without_extension(const std::filesystem::path& path) {
  return without_gz(path).replace_extension();
}

}  // namespace quoin
