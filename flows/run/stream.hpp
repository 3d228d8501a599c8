// Packs a list of any length into a strip, in memory that follows the band and not the input.
#pragma once

#include "flows/run/run.hpp"
#include "parsers/io/input_stream.hpp"

namespace quoin {

/// Whether the request is one that streaming can serve.
bool may_stream(const Request& request);

/// Reads the start of `input` into `head`. True if the list is long, and of the form that streams.
bool is_worth_streaming(InputStream& input, std::string& head);

/// `head` is what has been read already. The result has totals, and no blocks.
Result pack_stream(const Request& request, InputStream& input, std::string head,
                   const Observer& observer, const BandWorkers* workers);

}  // namespace quoin
