// The steps that `--from` puts in place of a fresh search.
#pragma once

#include "flows/run/search.hpp"

namespace quoin {

/// Set if the earlier placement seems to be of another design.
std::optional<Warning> doubt_about_earlier(const InputOptions& options, const Result& result);

/// The options with one more thing that they leave open taken from the earlier floor: first the
/// pads' offset, and then on a die of their own the margins. Nothing once there is no such thing.
std::optional<FloorOptions> with_earlier_margins(const FloorOptions& options, const Result& result);

/// The options for the die of the earlier placement, if they give no die of their own, or one that
/// only a small change of the netlist has made another.
std::optional<FloorOptions> on_earlier_die(const FloorOptions& options, const Result& result);

/// The earlier placement under the names that blocks have now. Notes what was renamed, added and
/// removed.
Placement matched_placement(Result& result);

/// Keeps what fits, and searches only for what is new. `problem` must be of `result`, whose pins
/// become the earlier ones, and which notes what has moved.
Found search_from_earlier(const SearchOptions& options, const Problem& problem,
                          const Observer& observer, Communicator& ranks, Clock::time_point start,
                          Result& result);

}  // namespace quoin
