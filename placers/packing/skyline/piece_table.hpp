// Finds the first piece, in an order of preference, whose width and height lie in given ranges.
// Each distinct length has a bitset of the pieces no longer than it, so a query is a few word
// operations for every 32 pieces.
#pragma once

#include <bit>
#include <memory>
#include <span>
#include <vector>

#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// A piece in one of its two turns: twice the piece's place in the order, plus 1 if turned.
using Candidate = int;
inline constexpr Candidate no_candidate = -1;

class PieceTable {
 public:
  /// The pieces of one length along an axis, or of at most that length: `in` without `out`.
  struct Filter {
    const std::uint64_t* in;
    const std::uint64_t* out;
  };

  /// `order` lists the pieces by preference. Each prefers to lie flat, or else to footprint.
  PieceTable(std::span<const Piece> pieces, std::vector<int> order, bool prefers_flat);

  int size() const { return static_cast<int>(piece_at_.size()); }
  int piece_of(Candidate candidate) const { return piece_at_[candidate / 2]; }
  Size size_of(Candidate candidate) const { return sizes_[candidate]; }
  Candidate candidate_of(int piece) const { return 2 * place_of_[piece]; }
  bool may_turn(int piece) const { return may_turn_[piece] != 0; }

  /// Exchanges two pieces in the order.
  void swap_places(int piece, int other);
  /// Changes which turn of a piece is preferred.
  void swap_turns(int piece);

  void restock(int piece) { stock_[place_of_[piece] / 32] |= bits_of(piece); }
  void take(int piece) { stock_[place_of_[piece] / 32] &= ~bits_of(piece); }
  /// Speeds up queries once the first pieces are gone. Call with false after restocking.
  void skip_taken(bool keep_position = true) {
    if (!keep_position) first_word_ = 0;
    while (first_word_ < words_ && stock_[first_word_] == 0) ++first_word_;
  }

  Filter at_most(Axis axis, Coord length) const {
    return {row(axis, level_of(length)), row(axis, 0)};
  }
  Filter exactly(Axis axis, Coord length) const {
    return {row(axis, level_of(length)), row(axis, level_of(length - 1))};
  }

  /// Among the pieces in stock.
  Candidate first(Filter width, Filter height) const {
    if (width.in == width.out || height.in == height.out) return no_candidate;
    for (int word = first_word_; word < words_; ++word) {
      const std::uint64_t bits =
          stock_[word] & width.in[word] & height.in[word] & ~(width.out[word] | height.out[word]);
      if (bits != 0) return 64 * word + std::countr_zero(bits);
    }
    return no_candidate;
  }

 private:
  /// The distinct lengths, and how many of them are at most a given one.
  struct Levels {
    std::vector<Coord> lengths;
    /// Indexed by length, where that is affordable.
    std::vector<int> lookup;
  };

  int level_of(Coord length) const {
    const Levels& levels = *levels_;
    if (levels.lookup.empty())
      return static_cast<int>(std::ranges::upper_bound(levels.lengths, length) -
                              levels.lengths.begin());
    return levels.lookup[std::clamp<Coord>(length, 0, std::ssize(levels.lookup) - 1)];
  }
  const std::uint64_t* row(Axis axis, int level) const {
    return &rows_[static_cast<int>(axis)][level * words_];
  }
  std::uint64_t bits_of(int piece) const {
    return std::uint64_t{may_turn(piece) ? 3U : 1U} << place_of_[piece] % 32 * 2;
  }
  void set_size(Candidate candidate, Size size);

  std::shared_ptr<const Levels> levels_;
  int words_;
  int first_word_ = 0;
  std::vector<int> piece_at_;
  std::vector<int> place_of_;
  std::vector<char> may_turn_;
  std::vector<Size> sizes_;
  std::vector<std::uint64_t> stock_;
  std::array<std::vector<std::uint64_t>, 2> rows_;
};

}  // namespace quoin
