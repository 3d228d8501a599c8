// Lets the user's own flow choose among candidates.
#pragma once

#include "flows/commands/explore/flow_runs.hpp"

namespace quoin {

struct Explored {
  std::string summary;
  /// Why nothing was chosen. Empty if the best is in the request's outputs.
  std::string failure;
};

/// Called by every rank; each runs its share. `report` gets a line for each start and end.
Explored explore(Request request, Exploration exploration, const Observer& observer,
                 Communicator& ranks, const std::function<void(const std::string&)>& report);

}  // namespace quoin
