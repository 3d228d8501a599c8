#include "placers/packing/skyline/piece_table.hpp"

#include <numeric>

namespace quoin {

PieceTable::PieceTable(std::span<const Piece> pieces, std::vector<int> order, bool prefers_flat)
    : words_(static_cast<int>(pieces.size() + 31) / 32),
      piece_at_(std::move(order)),
      place_of_(pieces.size()),
      stock_(words_) {
  constexpr Coord longest_looked_up = 1 << 13;
  Levels levels;
  for (const Piece& piece : pieces) {
    levels.lengths.insert(levels.lengths.end(), {piece.size.width, piece.size.height});
    may_turn_.push_back(piece.turn_count() == 2 ? 1 : 0);
  }
  for (int place = 0; const int piece : piece_at_) {
    const Size size = pieces[piece].turned(
        may_turn(piece) && (pieces[piece].size.width > pieces[piece].size.height) != prefers_flat
            ? 1
            : 0);
    sizes_.insert(sizes_.end(), {size, size.turned()});
    place_of_[piece] = place++;
  }
  std::vector<Coord>& lengths = levels.lengths;
  std::ranges::sort(lengths);
  lengths.erase(std::unique(lengths.begin(), lengths.end()), lengths.end());
  if (!lengths.empty() && lengths.back() <= longest_looked_up) {
    levels.lookup.resize(lengths.back() + 1);
    for (const Coord length : lengths) levels.lookup[length] = 1;
    std::partial_sum(levels.lookup.begin(), levels.lookup.end(), levels.lookup.begin());
  }
  const std::size_t row_count = lengths.size() + 1;
  levels_ = std::make_shared<const Levels>(std::move(levels));

  for (const Axis axis : both_axes) {
    std::vector<std::uint64_t>& rows = rows_[static_cast<int>(axis)];
    rows.resize(row_count * words_ + 1);
    for (Candidate candidate = 0; candidate < 2 * size(); ++candidate) {
      rows[level_of(sizes_[candidate][axis]) * words_ + candidate / 64] |= std::uint64_t{1}
                                                                           << candidate % 64;
    }
    for (std::size_t word = words_; word < row_count * words_; ++word)
      rows[word] |= rows[word - words_];
  }
  for (int piece = 0; piece < size(); ++piece) restock(piece);
}

void PieceTable::set_size(Candidate candidate, Size size) {
  for (const Axis axis : both_axes) {
    const auto [from, to] = std::minmax({level_of(sizes_[candidate][axis]), level_of(size[axis])});
    std::uint64_t* const column = &rows_[static_cast<int>(axis)][candidate / 64];
    for (int level = from; level < to; ++level)
      column[level * words_] ^= std::uint64_t{1} << candidate % 64;
  }
  sizes_[candidate] = size;
}

// Both pieces must be in stock.
void PieceTable::swap_places(int piece, int other) {
  take(piece);
  take(other);
  for (int turn = 0; turn < 2; ++turn) {
    const Size size = sizes_[candidate_of(piece) + turn];
    set_size(candidate_of(piece) + turn, sizes_[candidate_of(other) + turn]);
    set_size(candidate_of(other) + turn, size);
  }
  std::swap(piece_at_[place_of_[piece]], piece_at_[place_of_[other]]);
  std::swap(place_of_[piece], place_of_[other]);
  restock(piece);
  restock(other);
}

void PieceTable::swap_turns(int piece) {
  if (!may_turn(piece)) return;
  for (const Candidate candidate : {candidate_of(piece), candidate_of(piece) + 1})
    set_size(candidate, sizes_[candidate].turned());
}

}  // namespace quoin
