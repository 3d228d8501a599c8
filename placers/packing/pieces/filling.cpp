#include "placers/packing/pieces/filling.hpp"

#include <map>
#include <tuple>

namespace quoin {

std::vector<Kind> kinds_of(std::span<const Piece> pieces) {
  std::vector<Kind> kinds;
  std::map<std::tuple<Coord, Coord, bool>, std::size_t> index;
  for (int member = 0; const Piece& piece : pieces) {
    const auto [at, is_new] =
        index.try_emplace({piece.size.width, piece.size.height, piece.may_turn}, kinds.size());
    if (is_new) kinds.push_back({piece});
    kinds[at->second].members.push_back(member++);
  }
  return kinds;
}

}  // namespace quoin
