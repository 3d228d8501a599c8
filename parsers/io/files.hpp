// Where readers get their text: from the disk, or from what was read or made up before.
#pragma once

#include <map>
#include <memory>
#include <set>

#include "parsers/io/source.hpp"

namespace quoin {

/// Cheap to copy. Copies share the bytes that they hold, and change independently.
class Files {
 public:
  /// From now on, what is seen of the disk is kept, so later changes there make no difference.
  void remember() { disk_ = Disk::remembered; }
  /// From now on there is only what is held.
  void leave_the_disk() { disk_ = Disk::absent; }

  /// `-` is standard input.
  Source open(const std::filesystem::path& path);
  bool exists(const std::filesystem::path& path);

  const std::set<std::filesystem::path>& opened() const { return opened_; }

  void hold(const std::filesystem::path& path, std::string bytes);
  bool holds(const std::filesystem::path& path) const { return held_.contains(path.string()); }
  /// A spelling of `path` that is not held, under which the file can be read afresh.
  std::filesystem::path unheld(std::filesystem::path path) const;
  /// Differs between two sets that hold different bytes.
  std::string fingerprint() const;

 private:
  enum class Disk { read, remembered, absent };

  std::string bytes_of(const std::filesystem::path& path);

  Disk disk_ = Disk::read;
  std::set<std::filesystem::path> opened_;
  /// Null for a file that was looked for in vain.
  std::map<std::string, std::shared_ptr<const std::string>> held_;
};

}  // namespace quoin
