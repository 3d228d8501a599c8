#include "parsers/sdc/name_index.hpp"

#include <bit>

#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

/// Neighbours in a netlist share most of their letters, so a group has few more than one name.
constexpr std::size_t names_per_group = 16;
constexpr unsigned trigram_hash_bits = 13;
constexpr std::size_t groups_per_word = 64;

std::size_t trigram_hash(std::string_view text, std::size_t at) {
  constexpr std::uint32_t golden_ratio = 0x9E3779B1;
  std::uint32_t letters = 0;
  for (const char letter : text.substr(at, 3))
    letters = letters << 8U | static_cast<unsigned char>(letter);
  return letters * golden_ratio >> (32 - trigram_hash_bits);
}

}  // namespace

NameIndex::NameIndex(std::vector<std::pair<std::string, int>> names) : names_(std::move(names)) {
  for (const auto& [name, owner] : names_) exact_.emplace(name, owner);
}

void NameIndex::index_trigrams() {
  words_per_trigram_ = 1 + names_.size() / names_per_group / groups_per_word;
  groups_of_trigram_.resize(words_per_trigram_ << trigram_hash_bits);
  for (std::size_t index = 0; index < names_.size(); ++index) {
    const std::string& name = names_[index].first;
    const std::size_t group = index / names_per_group;
    for (std::size_t at = 0; at + 3 <= name.size(); ++at)
      groups_of_trigram_[trigram_hash(name, at) * words_per_trigram_ + group / groups_per_word] |=
          std::uint64_t{1} << group % groups_per_word;
  }
}

std::vector<std::uint64_t> NameIndex::groups_for(std::string_view pattern) {
  if (groups_of_trigram_.empty()) index_trigrams();
  std::vector groups(words_per_trigram_, ~std::uint64_t{0});
  for (std::size_t at = 0; at + 3 <= pattern.size(); ++at) {
    if (pattern.substr(at, 3).find_first_of("*?") != std::string_view::npos) continue;
    const std::size_t first = trigram_hash(pattern, at) * words_per_trigram_;
    for (std::size_t word = 0; word < groups.size(); ++word)
      groups[word] &= groups_of_trigram_[first + word];
  }
  return groups;
}

std::vector<int> NameIndex::matching(std::string_view pattern) {
  std::vector<int> owners;
  if (pattern.find_first_of("*?") == std::string_view::npos) {
    for (auto [entry, end] = exact_.equal_range(pattern); entry != end; ++entry)
      owners.push_back(entry->second);
  } else {
    for (std::size_t word = 0; std::uint64_t bits : groups_for(pattern)) {
      for (; bits != 0; bits &= bits - 1) {
        const std::size_t first =
            (word * groups_per_word + std::countr_zero(bits)) * names_per_group;
        for (std::size_t index = first; index < std::min(first + names_per_group, names_.size());
             ++index) {
          if (matches_pattern(names_[index].first, pattern)) owners.push_back(names_[index].second);
        }
      }
      ++word;
    }
  }
  std::ranges::sort(owners);
  owners.erase(std::unique(owners.begin(), owners.end()), owners.end());
  return owners;
}

}  // namespace quoin
