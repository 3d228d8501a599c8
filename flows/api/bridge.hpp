// What the sources of the public interface share.
#pragma once

#include "flows/model/result.hpp"
#include "quoin/quoin.hpp"

namespace quoin {

struct Floorplan::Data : Result {};

/// Calls `body`, and turns the internal errors into the public ones.
auto with_public_errors(const auto& body) {
  try {
    return body();
  } catch (const Infeasible& error) {
    throw NoPlacement(error.what());
  } catch (const Error& error) {
    throw BadInput(error.what());
  }
}

/// The system would cut a path short at a zero byte, and use some other file.
inline void require_no_zero_byte(std::string_view text) {
  if (text.find('\0') != std::string_view::npos)
    throw InputError(quote(text) + " holds a zero byte");
}

}  // namespace quoin
