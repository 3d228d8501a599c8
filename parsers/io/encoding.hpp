// Readers see UTF-8. No encoding is guessed.
#pragma once

#include <string>

namespace quoin {

/// Decodes as the byte-order mark says. Without one the bytes stay as they are, so that a comment
/// may be in any encoding.
std::string decode(std::string bytes);

/// With U+FFFD for each byte that is not UTF-8.
std::string as_utf8(std::string_view bytes);

}  // namespace quoin
