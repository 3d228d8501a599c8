#include "flows/output_files.hpp"

#include <atomic>
#include <cstring>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "floorplan/error.hpp"

namespace quoin {

PendingFile::PendingFile(const std::filesystem::path& target) : shown_(target) {
  std::error_code error;
  target_ = std::filesystem::weakly_canonical(target, error);  // write through a link, not over it
  if (error) target_ = target;

  struct stat old {};
  const bool exists = stat(target_.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode))
    throw InputError({shown_.string()}, "cannot write it: it is not a regular file");
  if (exists && access(target_.c_str(), W_OK) != 0) fail();

  static std::atomic<unsigned> serial;
  do {
    temporary_ = target_.parent_path() / fmt::format(".quoin-{}-{}.tmp", getpid(), serial++);
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) fail();
  if (exists) fchmod(descriptor_, old.st_mode & 0777);
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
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
  if (fsync(descriptor_) != 0 || ::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void PendingFile::commit() {
  close();
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void PendingFile::fail() const {
  throw InputError({shown_.string()}, fmt::format("cannot write it: {}", std::strerror(errno)));
}

}  // namespace quoin
