// The routing layers that options name.
#pragma once

#include "flows/model/request.hpp"

namespace quoin {

/// No layers if the option is not given. Both throw InputError for layers that will not do.
std::array<LayerId, 2> routing_layers_of(const Request& request, const Design& design);
std::array<LayerId, 2> pin_layers_of(const Request& request, const Design& design);

}  // namespace quoin
