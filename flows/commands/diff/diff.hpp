// How two placements of a design differ.
#pragma once

#include "flows/run/run.hpp"

namespace quoin {

/// Measures the request's placement and `after` alike, and writes its .html and .json outputs.
/// Either may be of an earlier state of the design. Returns the differences as text.
std::string diff(const Request& request, const std::filesystem::path& after,
                 const Observer& observer);

}  // namespace quoin
