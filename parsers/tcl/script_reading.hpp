// What flows' scripts need beyond a safe interpreter: other scripts, and the environment.
#pragma once

#include "parsers/io/files.hpp"
#include "parsers/tcl/safe_interpreter.hpp"

namespace quoin {

/// Gives `source`, a copy of `env`, and the parts of `file` that only work on names or look for a
/// file. A script still cannot write anything. `files` must outlive the interpreter.
void allow_reading(SafeInterpreter& tcl, Files& files);

}  // namespace quoin
