// Between a design and the public lists.
#pragma once

#include "parsers/common/reading.hpp"
#include "quoin/design_lists.hpp"

namespace quoin {

/// Errors name the list and count its entries from 1, as in "<blocks>:3".
Circuit circuit_from(const DesignLists& lists, Reading& reading);

DesignLists lists_of(const Design& design);

}  // namespace quoin
