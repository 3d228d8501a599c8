// `--utilization auto`: the smallest die that is estimated to route, by bisection.
#pragma once

#include <functional>

#include "flows/model/result.hpp"

namespace quoin {

/// A density that spreads the cells over nearly all that the macros leave. A larger die routes
/// better only if they use it.
double even_cell_density(const Problem& problem);

/// `floorplan` does one whole run, short of writing. The result lists every die that was tried.
Result smallest_routable_die(
    const Request& request,
    const std::function<Result(const Request&, int trial, int trials)>& floorplan);

}  // namespace quoin
