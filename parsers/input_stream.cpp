#include "parsers/input_stream.hpp"

#include <cstring>

#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include "parsers/source.hpp"

namespace quoin {

std::string name_of_input(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

// zlib passes a file that is not gzipped through unchanged.
InputStream::InputStream(const std::filesystem::path& path)
    : name_(name_of_input(path)),
      file_(path == "-" ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rb"), gzclose) {
  if (!file_) throw InputError({name_}, fmt::format("cannot open it: {}", std::strerror(errno)));
  gzbuffer(file_.get(), 1 << 16);
}

bool InputStream::append_to(std::string& bytes, std::size_t count) {
  const std::size_t old_size = bytes.size();
  bytes.resize(old_size + count);
  const std::size_t size = gzfread(bytes.data() + old_size, 1, count, file_.get());
  bytes.resize(old_size + size);
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO)
    throw InputError({name_}, fmt::format("cannot read it: {}", std::strerror(errno)));
  if (status != Z_OK) throw InputError({name_}, "the gzip data is cut off or damaged");
  return size == count;
}

void InputStream::append_rest_to(std::string& bytes) {
  constexpr std::size_t step = 1 << 18;
  while (append_to(bytes, step)) {
    if (bytes.size() + step <= max_source_bytes) continue;
    throw InputError({name_}, fmt::format("holds more than the limit of {} GiB of text",
                                          max_source_bytes >> 30));
  }
}

}  // namespace quoin
