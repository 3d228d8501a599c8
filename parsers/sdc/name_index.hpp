// Finds the names that a wildcard pattern matches, among hundreds of thousands.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

namespace quoin {

class NameIndex {
 public:
  /// Each name with its owner's number. An owner may have several.
  explicit NameIndex(std::vector<std::pair<std::string, int>> names);
  NameIndex(const NameIndex&) = delete;
  NameIndex& operator=(const NameIndex&) = delete;

  /// The owners, each once and in rising order.
  std::vector<int> matching(std::string_view pattern);

 private:
  void index_trigrams();
  /// One bit for each group of names that may hold a match.
  std::vector<std::uint64_t> groups_for(std::string_view pattern);

  std::vector<std::pair<std::string, int>> names_;
  std::unordered_multimap<std::string_view, int> exact_;
  /// For each hash of three letters in a row, one bit for each group of names that has them.
  std::vector<std::uint64_t> groups_of_trigram_;
  std::size_t words_per_trigram_ = 0;
};

}  // namespace quoin
