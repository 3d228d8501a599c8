// Serves the editor to a browser on the same machine.
#pragma once

#include "flows/commands/edit/session.hpp"

namespace quoin {

/// Listens on loopback until a stop is requested; with `port` 0, on any that is free. `announce`
/// gets the address, which holds a secret. Throws InputError if the port is taken.
void serve_editor(EditSession& session, int port, const std::stop_token& stop,
                  const std::function<void(const std::string&)>& announce);

}  // namespace quoin
