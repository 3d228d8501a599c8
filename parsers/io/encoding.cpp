#include "parsers/io/encoding.hpp"

#include <unicode/ucnv.h>
#include <unicode/unistr.h>

namespace quoin {
namespace {

std::string from_charset(std::string_view bytes, const char* charset) {
  std::string text;
  icu::UnicodeString(bytes.data(), static_cast<int>(bytes.size()), charset).toUTF8String(text);
  return text;
}

}  // namespace

std::string decode(std::string bytes) {
  UErrorCode status = U_ZERO_ERROR;
  int mark = 0;
  const char* charset =
      ucnv_detectUnicodeSignature(bytes.data(), static_cast<int>(bytes.size()), &mark, &status);
  if (charset == nullptr) return bytes;
  return from_charset(std::string_view(bytes).substr(mark), charset);
}

std::string as_utf8(std::string_view bytes) {
  return from_charset(bytes, "UTF-8");
}

}  // namespace quoin
