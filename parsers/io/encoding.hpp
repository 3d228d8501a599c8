// Readers see UTF-8, however the file was saved.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace quoin {

struct Encoding {
  /// As iconv names it.
  std::string_view charset = "UTF-8";
  std::string_view byte_order_mark;

  bool is_guess() const { return charset == "ISO-8859-1"; }
};

/// Trusts a byte-order mark, recognises UTF-16 by its zero bytes, and takes what is not valid
/// UTF-8 for Latin-1.
Encoding detect_encoding(std::string_view bytes);

/// Nothing when the bytes are not valid in that encoding.
std::optional<std::string> to_utf8(std::string bytes, Encoding encoding);

/// Undoes to_utf8(), byte for byte.
std::string from_utf8(std::string text, Encoding encoding);

/// For a word from outside a file, such as a path: what is not UTF-8 is taken for Latin-1.
std::string as_utf8(std::string bytes);

}  // namespace quoin
