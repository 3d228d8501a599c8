// The few lines that tell a person how a run went.
#pragma once

#include <string>

#include "flows/model/result.hpp"

namespace quoin {

std::string summary(const Result& result);

/// One line on why a result is not legal, or fails under --strict.
std::string failure_line(const Result& result);

}  // namespace quoin
