// The commands of the Tcl package: a thin shell over Job.
#pragma once

#include "flows/tcl/values.hpp"

namespace quoin::tcl {

/// What one interpreter has read and placed.
struct Session {
  Job job;
  std::optional<Floorplan> result;
};

struct Call {
  Tcl_Interp* interp;
  Session& session;
  /// Without the namespace.
  std::string_view command;
  std::span<Tcl_Obj* const> words;
};

/// Thrown when a script that a command called has failed, and has left its own error.
struct ScriptFailed {};

struct TclCommand {
  std::string_view name;
  /// Returns null for an empty result.
  Tcl_Obj* (*run)(const Call&);
};

std::span<const TclCommand> commands();

}  // namespace quoin::tcl
