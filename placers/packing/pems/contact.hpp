// The vector kernel of the tuned PEMS: every size of module at one site at once.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace quoin {

/// A box as seen from a site, which is at the origin and opens up and to the right.
struct Neighbour {
  std::int32_t left;
  std::int32_t bottom;
  std::int32_t right;
  std::int32_t top;
};

/// The lists are padded to a multiple of this.
inline constexpr std::size_t contact_lanes = 16;

/// For each size, its contact with `neighbours` plus 1, or 0 if it overlaps one.
/// Returns the greatest of those.
std::uint32_t score_sizes(std::span<const std::int32_t> widths,
                          std::span<const std::int32_t> heights,
                          std::span<const Neighbour> neighbours, std::span<std::uint32_t> scores);

}  // namespace quoin
