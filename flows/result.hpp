// Everything that is known at the end of a run. Writers and summaries read it.
#pragma once

#include "constraints/checker.hpp"
#include "flows/request.hpp"

namespace quoin {

struct Result {
  Command command = Command::place;
  Design design;
  Constraints constraints;
  /// With no placement to speak of, no block in it is placed.
  Outcome outcome;
  bool has_placement = false;
  Verdict verdict;
  std::uint64_t seed = 1;
  double seconds = 0;
  bool interrupted = false;
  std::vector<std::filesystem::path> written;

  const Placement& placement() const { return outcome.placement; }
  bool legal() const { return has_placement && verdict.legal(); }
  /// Whether the command did its job, which for `convert` and `info` needs no placement.
  bool succeeded() const { return !has_placement || legal(); }

  /// The box that area and density refer to.
  Rect extent() const;
  /// What a picture or a DEF shows as the die.
  Rect die() const { return constraints.outline.value_or(extent()); }
  double density_percent() const;
  /// In the input's units.
  double wirelength() const;
};

}  // namespace quoin
