// The mean power that each macro and cell takes: leakage, internal energy and the charging of its
// nets. It follows OpenSTA's report_power under a global activity, with ideal clocks.
#pragma once

#include "placers/chip/timing/delays.hpp"

namespace quoin {

/// In watts: of the macros, and then of the cells.
using InstanceWatts = std::vector<double>;

/// Null if Liberty does not have it.
const TimingCell* liberty_cell_of(const Design& design, const TimingData& timing, MasterId master);

InstanceWatts instance_watts(const Design& design, const TimingData& timing, const Wiring& wiring);

}  // namespace quoin
