// A set of small integers with predecessor and successor: a van Emde Boas tree of 64-bit words.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace quoin {

/// Holds keys below 64^Levels. Each bit of a level says whether a word of the level below has any.
/// It is a view: the top word is kept here, where it can live in a register, and the others in
/// `storage[1]` on. Queries need a member on the side that they look to.
template <int Levels>
class LayeredBitset {
 public:
  /// The size of the storage, with one word for the top.
  static constexpr int words_for(int keys) {
    return leaf_words(keys) + LayeredBitset<Levels - 1>::words_for(leaf_words(keys));
  }

  LayeredBitset(std::uint64_t* storage, int keys)
      : summary_(storage, leaf_words(keys)), words_(storage + words_for(keys) - leaf_words(keys)) {}

  /// Brings `storage[0]` up to date, so that the storage holds the whole set.
  void flush(std::uint64_t* storage) const { summary_.flush(storage); }

  void insert(unsigned key) {
    words_[key / 64] |= std::uint64_t{1} << key % 64;
    summary_.insert(key / 64);
  }
  void erase(unsigned key) {
    if ((words_[key / 64] &= ~(std::uint64_t{1} << key % 64)) == 0) summary_.erase(key / 64);
  }
  unsigned before(unsigned key) const {
    unsigned word = key / 64;
    std::uint64_t bits = words_[word] & ((std::uint64_t{1} << key % 64) - 1);
    if (bits == 0) bits = words_[word = summary_.before(word)];
    return word * 64 + 63 - std::countl_zero(bits);
  }
  unsigned after(unsigned key) const {
    unsigned word = key / 64;
    std::uint64_t bits = words_[word] & (~std::uint64_t{1} << key % 64);
    if (bits == 0) bits = words_[word = summary_.after(word)];
    return word * 64 + std::countr_zero(bits);
  }

 private:
  static constexpr int leaf_words(int keys) { return (keys + 63) / 64; }

  LayeredBitset<Levels - 1> summary_;
  std::uint64_t* words_;
};

template <>
class LayeredBitset<1> {
 public:
  static constexpr int words_for(int /*keys*/) { return 1; }

  LayeredBitset(const std::uint64_t* storage, int /*keys*/) : word_(*storage) {}
  void flush(std::uint64_t* storage) const { *storage = word_; }

  void insert(unsigned key) { word_ |= std::uint64_t{1} << key; }
  void erase(unsigned key) { word_ &= ~(std::uint64_t{1} << key); }
  unsigned before(unsigned key) const {
    return 63 - std::countl_zero(word_ & ((std::uint64_t{1} << key) - 1));
  }
  unsigned after(unsigned key) const {
    return std::countr_zero(word_ & (~std::uint64_t{1} << key));
  }

 private:
  std::uint64_t word_;
};

}  // namespace quoin
