#include "parsers/io/input_stream.hpp"

#include <algorithm>
#include <cstring>

#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include "floorplan/support/error.hpp"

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
  std::error_code error;
  if (const auto size = std::filesystem::file_size(path, error); !error && path != "-")
    size_on_disk_ = size;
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
  require_within_limits(gzdirect(file_.get()) != 0 ? size_on_disk_ : 0);
  std::size_t line_start = 0;
  for (std::size_t seen = 0; append_to(bytes, step); seen = bytes.size()) {
    require_within_limits(bytes.size() + step);
    const std::size_t line_end = std::string_view(bytes).substr(seen).find_last_of("\r\n");
    if (line_end != std::string_view::npos) line_start = seen + line_end + 1;
    // Only now, so that an endless line is named as such under a cap on memory.
    if (line_start > max_line_bytes && bytes.capacity() < size_on_disk_ + step)
      bytes.reserve(size_on_disk_ + step);
    if (bytes.size() - line_start <= max_line_bytes ||
        bytes.substr(0, 8).find_first_of("{<") != std::string::npos)
      continue;
    throw InputError(
        {name_, 1 + std::ranges::count(bytes, '\n')},
        fmt::format("this line is longer than the limit of {} MiB", max_line_bytes >> 20));
  }
}

void InputStream::require_within_limits(std::uintmax_t text_bytes) const {
  if (text_bytes > max_source_bytes)
    throw InputError({name_}, fmt::format("holds more than the limit of {} GiB of text",
                                          max_source_bytes >> 30));
  if (text_bytes <= gzip_allowance || gzdirect(file_.get()) != 0) return;
  // A pipe does not say how far it has been read, so there only the limit above holds.
  const auto packed = gzoffset(file_.get());
  if (packed > 0 && text_bytes / max_gzip_expansion > static_cast<std::uintmax_t>(packed)) {
    throw InputError(
        {name_},
        fmt::format("expands more than the limit of {} times; if it is meant to, gunzip it first",
                    max_gzip_expansion));
  }
}

}  // namespace quoin
