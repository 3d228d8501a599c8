// Running a reader on text in a test.
#pragma once

#include "parsers/common/reading.hpp"

namespace quoin::testing {

/// The message of the InputError that `read(reading)` throws, or "" if it throws none.
template <class Read>
std::string error_of(const Read& read) {
  try {
    Reading::on_exact_grid(read);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace quoin::testing
