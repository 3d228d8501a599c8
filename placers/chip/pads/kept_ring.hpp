// Fits new pads into a ring whose other pads are to stay.
#pragma once

#include "constraints/rules/pad_rules.hpp"
#include "placers/chip/pads/ring_side.hpp"

namespace quoin {

/// The first rule whose order or whose group the seats break, or else null. Pads that have no seat
/// yet do not count.
const PadRule* broken_rule(std::span<const RingSide> sides, std::span<const PadRule> rules);

/// Seats a pad where that gives the fewest others a new number or a new place. False if it fits
/// nowhere. Afterwards, all seats of its side have their homes where they lie.
bool insert_gently(const Seat& seat, std::span<const PadRule> rules, std::span<RingSide> sides);

}  // namespace quoin
