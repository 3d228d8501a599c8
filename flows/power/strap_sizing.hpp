// Sizes the straps of a planned grid for a limit on voltage drop.
#pragma once

#include "placers/chip/power/voltage_drop.hpp"
#include "placers/common/cutoff.hpp"

namespace quoin {

/// The chip with the widths and pitches that take the fewest tracks, among those that were tried
/// and meet the limit. If none does, with those that come nearest.
std::shared_ptr<const Chip> with_sized_straps(const Design& design, const TimingData& timing,
                                              const Placement& placement,
                                              const InstanceWatts& watts, const Cutoff& cutoff);

}  // namespace quoin
