// Sizes the floor of a netlist for its pad ring.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

struct RingFloor {
  Request request;
  DieLimit limit = DieLimit::given;
};

/// The request with the margins, and the die, that leave room for the ring and let it close.
/// `result` is the netlist on the floor that it would have without. Nothing if that will do.
std::optional<RingFloor> with_room_for_ring(const Request& request, const Result& result);

}  // namespace quoin
