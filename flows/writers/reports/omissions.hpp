// What the user has said that none of the outputs can take to the next tool.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

/// Finished warnings.
std::vector<Warning> omissions_of(const OutputOptions& options, const Result& result);

}  // namespace quoin
