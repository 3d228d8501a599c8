// A file or standard input, gzipped or not, read in parts.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

struct gzFile_s;

namespace quoin {

/// What messages call `path`.
std::string name_of_input(const std::filesystem::path& path);

class InputStream {
 public:
  /// `-` is standard input.
  explicit InputStream(const std::filesystem::path& path);

  const std::string& name() const { return name_; }
  /// Appends up to `count` bytes. False if the input ended first.
  bool append_to(std::string& bytes, std::size_t count);
  /// Appends all that is left, up to the limit for a Source.
  void append_rest_to(std::string& bytes);

 private:
  std::string name_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
};

}  // namespace quoin
