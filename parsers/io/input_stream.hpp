// A file or standard input, gzipped or not, read in parts.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

struct gzFile_s;

namespace quoin {

/// The most text in one file, after gzip is undone. It also keeps every count within an int.
inline constexpr std::size_t max_source_bytes = std::size_t{2} << 30;
/// JSON and XML are exempt, as programs write them on one line.
inline constexpr std::size_t max_line_bytes = std::size_t{16} << 20;
/// Real designs expand less than 50 times. Small files may expand as they like.
inline constexpr std::size_t max_gzip_expansion = 200;
inline constexpr std::size_t gzip_allowance = std::size_t{64} << 20;

/// What messages call `path`.
std::string name_of_input(const std::filesystem::path& path);

class InputStream {
 public:
  /// `-` is standard input.
  explicit InputStream(const std::filesystem::path& path);

  const std::string& name() const { return name_; }
  /// Appends up to `count` bytes. False if the input ended first.
  bool append_to(std::string& bytes, std::size_t count);
  /// Appends all that is left, and stops as soon as one of the limits above is passed.
  void append_rest_to(std::string& bytes);

 private:
  void require_within_limits(std::uintmax_t text_bytes) const;

  std::string name_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  /// 0 for a pipe.
  std::uintmax_t size_on_disk_ = 0;
};

}  // namespace quoin
