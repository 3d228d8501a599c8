#include "parsers/io/files.hpp"

#include <fmt/format.h>

#include "parsers/io/input_stream.hpp"

namespace quoin {

Source Files::open(const std::filesystem::path& path) {
  std::string bytes = bytes_of(path);
  opened_.insert(path);
  return {name_of_input(path), std::move(bytes)};
}

std::string Files::bytes_of(const std::filesystem::path& path) {
  if (const auto held = held_.find(path.string()); held != held_.end() && held->second)
    return *held->second;
  if (disk_ == Disk::absent) throw InputError({path.string()}, "there is no such file");
  std::string bytes;
  InputStream(path).append_rest_to(bytes);
  // A finer grid makes the readers start again, and a pipe can be read only once.
  std::error_code ignored;
  if (disk_ == Disk::remembered || !std::filesystem::is_regular_file(path, ignored))
    hold(path, bytes);
  return bytes;
}

bool Files::exists(const std::filesystem::path& path) {
  if (const auto held = held_.find(path.string()); held != held_.end())
    return held->second != nullptr;
  std::error_code ignored;
  const bool is_there = disk_ != Disk::absent && std::filesystem::exists(path, ignored);
  if (!is_there && disk_ == Disk::remembered) held_[path.string()] = nullptr;
  return is_there;
}

void Files::hold(const std::filesystem::path& path, std::string bytes) {
  held_[path.string()] = std::make_shared<const std::string>(std::move(bytes));
}

std::filesystem::path Files::unheld(std::filesystem::path path) const {
  while (holds(path)) path = path.parent_path() / "." / path.filename();
  return path;
}

std::string Files::fingerprint() const {
  std::string hashes;
  for (const auto& [path, bytes] : held_) {
    if (bytes) hashes += fmt::format("{:x} ", std::hash<std::string>()(*bytes));
  }
  return hashes;
}

}  // namespace quoin
