// Plans a power grid for a chip that has none, as a script for OpenROAD's pdngen.
#pragma once

#include "floorplan/netlist/design.hpp"
#include "floorplan/technology/tracks.hpp"

namespace quoin {

/// It depends on the layers and the masters, and not on where macros are. If the chip has such a
/// grid already, the straps have that one's sizes. Throws InputError if the
/// cells have no supply pins, or the layers cannot carry a grid.
std::string planned_power_script(const Design& design);

struct StrapWidth {
  Coord width = 0;
  /// The first leaves room for signals, and the second still crosses every macro.
  Coord least_pitch = 0;
  Coord longest_pitch = 0;
};
/// From the narrowest up.
using StrapChoices = std::vector<StrapWidth>;

/// For each of that grid's straps.
std::vector<StrapChoices> strap_choices(const Design& design);

/// A quarter of each, which is its offset, keeps a strap's edges on the grid.
inline Lattice planned_pitches(const Library& library) {
  return Lattice(8 * library.grid);
}

/// The script for a partition, with straps on each layer up to its highest.
std::string partition_power_script(const Design& inside, const Chip& whole);

/// Whether a script of the chip's says where its straps go.
inline bool has_own_straps(const Chip& chip) {
  return chip.power && !chip.power->core.straps.empty();
}

/// For the level above, whose last blocks are partitions: what the chip's grid needs besides to
/// feed them, or a whole grid if it has none.
std::string power_script_above(const Design& above, std::size_t partition_count);

}  // namespace quoin
