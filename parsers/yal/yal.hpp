// MCNC's YAL: a library of modules, and one parent module whose NETWORK instantiates them.
#pragma once

#include "parsers/common/reading.hpp"

namespace quoin {

/// Each instance becomes a block, and each pin of the parent a terminal.
Circuit read_yal(const Source& source, Reading& reading);

}  // namespace quoin
