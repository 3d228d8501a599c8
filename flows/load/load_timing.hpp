// Reads the Liberty and SDC files of a request.
#pragma once

#include "floorplan/timing/timing_constraints.hpp"
#include "flows/model/request.hpp"

namespace quoin {

/// Null unless there are both.
std::shared_ptr<const TimingData> load_timing(const Request& request, Files& files,
                                              const Design& design, Reading& reading);

}  // namespace quoin
