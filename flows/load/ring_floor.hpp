// Sizes the floor of a netlist for its pad ring and its power ring.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

struct RingFloor {
  FloorOptions options;
  DieLimit limit = DieLimit::given;
};

/// The options with the margins, and the die, that leave room for the ring and let it close.
/// `result` is the netlist on the floor that it would have without. Nothing if that will do.
std::optional<RingFloor> with_room_for_ring(const FloorOptions& options, const Result& result);

/// The least from the core to the die's edge that holds the pads and the grid's rings. Zero without
/// such a ring.
Margins margins_for_power_ring(const Result& result);

/// As options have them.
std::array<double, 4> in_microns(const Margins& margins, const Units& units);

}  // namespace quoin
