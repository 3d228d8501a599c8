// Replaces files so that a failure at any moment leaves the old ones whole.
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace quoin {

/// A file that is written beside its target, and takes the target's place only on commit().
/// Every failure is an InputError.
class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& target);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  void write(std::string_view bytes);
  /// Makes sure that all is on the disk. With several files, close all before committing any.
  void close();
  void commit();

 private:
  /// Calls `create` with new names beside the target until it returns no error.
  void name_temporary(const std::function<int(const char*)>& create);
  [[noreturn]] void fail() const;

  std::filesystem::path shown_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
};

/// Removes what there is of them, for a process that is about to end. None can be used after it.
void abandon_pending_files();

/// One spelling for all paths to a file, whether or not it exists yet.
std::filesystem::path resolved_path(const std::filesystem::path& path);

inline bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  return resolved_path(a) == resolved_path(b);
}

/// Copies a file to NAME~, and returns that name. What is there already becomes NAME~1 or the next
/// that is free.
std::filesystem::path keep_old_file(const std::filesystem::path& path);

/// With those above it.
void make_folder(const std::filesystem::path& path);

/// The shortest start of `path` that does not exist, or else all of it.
std::filesystem::path first_missing(std::filesystem::path path);

/// Fails now if `path` could not be written later.
inline void require_writable(const std::filesystem::path& path) {
  const PendingFile probe(path);
}

}  // namespace quoin
