// The constructive and exact packers as their papers state them, with no shortcuts.
#pragma once

#include "placers/common/random.hpp"
#include "placers/packing/pieces/filling.hpp"

namespace quoin::testing {

/// Serial PEMS: every module at every adjacency at every step, one bit at a time.
PackedList plain_pems(const BoxTask& task);

/// The CUDA kernels, run on the host thread by thread with their barriers.
PackedList pems_kernels_on_host(const BoxTask& task, int threads_per_block, int shared_words);

/// The highest degree of any corner-occupying action, from the definition. Nothing if there is
/// none.
std::optional<double> plain_highest_degree(const BoxTask& task, const PackedList& packed);

/// Tries every position of every piece.
bool fits_by_brute_force(std::span<const Piece> pieces, Size box);

/// Largest first.
std::vector<Piece> pieces_of(std::vector<Size> sizes, bool may_turn);
std::vector<Piece> random_pieces(int count, Coord longest_side, bool may_turn, Random& random);

/// Each piece at most once, in an allowed turn, inside the box, and on nothing else.
bool is_legal(const BoxTask& task, const PackedList& layout);

}  // namespace quoin::testing
