#include "flows/writers/common/output_files.hpp"

#include <cstring>
#include <mutex>
#include <set>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "floorplan/support/error.hpp"

namespace quoin {

namespace {

/// Those of all pending files. A signal may come after main() has ended, so it is never destroyed.
struct TemporaryNames {
  std::mutex mutex;
  std::set<std::filesystem::path> names;
};

TemporaryNames& temporary_names() {
  static auto* const all = new TemporaryNames;
  return *all;
}

}  // namespace

void abandon_pending_files() {
  temporary_names().mutex.lock();
  for (const std::filesystem::path& name : temporary_names().names) unlink(name.c_str());
}

PendingFile::PendingFile(const std::filesystem::path& target) : shown_(target) {
  std::error_code error;
  target_ = std::filesystem::weakly_canonical(target, error);  // write through a link, not over it
  if (error) target_ = target;

  struct stat old {};
  const bool exists = stat(target_.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode))
    throw InputError({shown_.string()}, "cannot write it: it is not a regular file");
  if (exists ? access(target_.c_str(), W_OK) != 0 : errno != ENOENT) fail();
  if (!target_.has_filename())
    throw InputError({shown_.string()}, "cannot write it: it names no file");

  // A file with no name yet leaves nothing behind if the program is killed. Not every file system
  // has them.
  const std::filesystem::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor_ = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    name_temporary([&](const char* name) {
      return descriptor_ = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    });
  }
  if (exists) fchmod(descriptor_, old.st_mode & 0777);
}

void PendingFile::name_temporary(const std::function<int(const char*)>& create) {
  const std::scoped_lock lock(temporary_names().mutex);
  static unsigned serial;
  do {
    const auto name = target_.parent_path() / fmt::format(".quoin-{}-{}.tmp", getpid(), serial++);
    if (create(name.c_str()) >= 0) temporary_ = name;
  } while (temporary_.empty() && errno == EEXIST);
  if (temporary_.empty()) fail();
  temporary_names().names.insert(temporary_);
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (temporary_.empty()) return;
  const std::scoped_lock lock(temporary_names().mutex);
  unlink(temporary_.c_str());
  temporary_names().names.erase(temporary_);
}

void PendingFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

void PendingFile::close() {
  if (descriptor_ < 0) return;
  if (fsync(descriptor_) != 0) fail();
  if (temporary_.empty()) {
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    name_temporary([&](const char* name) {
      return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
    });
  }
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void PendingFile::commit() {
  close();
  const std::scoped_lock lock(temporary_names().mutex);
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_names().names.erase(temporary_);
  temporary_.clear();
}

void PendingFile::fail() const {
  throw InputError({shown_.string()}, fmt::format("cannot write it: {}", std::strerror(errno)));
}

std::filesystem::path resolved_path(const std::filesystem::path& path) {
  std::error_code error;
  const auto full =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? path : full;
}

void make_folder(const std::filesystem::path& path) {
  std::error_code error;
  if (!path.empty()) std::filesystem::create_directories(path, error);
  if (error) throw InputError({path.string()}, "cannot make this folder: " + error.message());
}

std::filesystem::path first_missing(std::filesystem::path path) {
  std::error_code ignored;
  while (path.has_parent_path() && !std::filesystem::exists(path.parent_path(), ignored))
    path = path.parent_path();
  return path;
}

std::filesystem::path keep_old_file(const std::filesystem::path& path) try {
  namespace fs = std::filesystem;
  fs::path kept = path.string() + "~";
  const auto is_taken = [](const fs::path& name) { return fs::exists(fs::symlink_status(name)); };
  for (int number = 1; is_taken(kept); ++number) {
    if (const fs::path older = fmt::format("{}{}", kept.string(), number); !is_taken(older))
      fs::rename(kept, older);
  }
  fs::copy_file(path, kept);
  return kept;
} catch (const std::filesystem::filesystem_error& error) {
  throw InputError({path.string()},
                   "cannot keep the old file, so it stays: " + error.code().message());
}

}  // namespace quoin
