#include "parsers/io/encoding.hpp"

#include <algorithm>
#include <array>

#include <iconv.h>

namespace quoin {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string_view text, std::string_view from,
                                   std::string_view to, std::size_t growth) {
  iconv_t converter = iconv_open(to.data(), from.data());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string result(text.size() * growth, '\0');
  char* in = const_cast<char*>(text.data());
  char* out = result.data();
  std::size_t in_left = text.size();
  std::size_t out_left = result.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  result.resize(result.size() - out_left);
  return result;
}

bool is_utf8(std::string_view bytes) {
  unsigned char high_bits = 0;
  for (const char byte : bytes) high_bits |= static_cast<unsigned char>(byte);
  return high_bits < 0x80 || convert(bytes, "UTF-8", "UTF-16LE", 2).has_value();
}

}  // namespace

Encoding detect_encoding(std::string_view bytes) {
  static constexpr std::array<Encoding, 5> marked{{{"UTF-32LE", "\xFF\xFE\0\0"sv},
                                                   {"UTF-32BE", "\0\0\xFE\xFF"sv},
                                                   {"UTF-16LE", "\xFF\xFE"},
                                                   {"UTF-16BE", "\xFE\xFF"},
                                                   {"UTF-8", "\xEF\xBB\xBF"}}};
  for (const Encoding& encoding : marked) {
    if (bytes.starts_with(encoding.byte_order_mark) && encoding.charset != "UTF-8") return encoding;
  }
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
    return {bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE"};
  }
  const std::string_view mark = marked.back().byte_order_mark;
  return {is_utf8(bytes) ? "UTF-8" : "ISO-8859-1", bytes.starts_with(mark) ? mark : ""};
}

std::optional<std::string> to_utf8(std::string bytes, Encoding encoding) {
  bytes.erase(0, encoding.byte_order_mark.size());
  if (encoding.charset == "UTF-8") return bytes;
  return convert(bytes, encoding.charset, "UTF-8", 2);
}

std::string as_utf8(std::string bytes) {
  return is_utf8(bytes) ? std::move(bytes) : convert(bytes, "ISO-8859-1", "UTF-8", 2).value_or("");
}

std::string from_utf8(std::string text, Encoding encoding) {
  if (encoding.charset != "UTF-8")
    text = convert(text, "UTF-8", encoding.charset, 4).value_or(text);
  return text.insert(0, encoding.byte_order_mark);
}

}  // namespace quoin
