// Reads the Liberty and SDC files.
#pragma once

#include "floorplan/timing/timing_constraints.hpp"
#include "flows/model/options.hpp"

namespace quoin {

/// Null unless there are both.
std::shared_ptr<const TimingData> load_timing(const TimingOptions& options,
                                              const Origin& design_file, Files& files,
                                              const Design& design, Reading& reading);

}  // namespace quoin
