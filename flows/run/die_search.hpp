// `--utilization auto`: the smallest die that is estimated to route, by bisection.
#pragma once

#include <functional>

#include "flows/model/result.hpp"

namespace quoin {

/// `floorplan` does one whole run, short of writing. The result lists every die that was tried.
Result smallest_routable_die(
    const Request& request,
    const std::function<Result(const Request&, int trial, int trials)>& floorplan);

}  // namespace quoin
