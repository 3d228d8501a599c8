// What a design review asks of a result: why a macro is where it is, and what limits timing.
// Lengths and times are in the input's units.
#pragma once

#include "flows/model/result.hpp"
#include "placers/chip/estimate/dataflow.hpp"

namespace quoin {

/// For a chip from LEF.
DataflowTracer tracer_for(const Result& result);

/// Such as "64 bits to bus data, through 1 register".
std::string text_of(const Dataflow& flow);

/// For each macro: its part of the cost's terms, the warnings that name it, and the worst slack and
/// congestion at its pins, as far as the result has those.
std::vector<std::vector<std::pair<std::string_view, double>>> macro_figures(const Result& result);

/// From one pin of a path to the next: along a wire, and then through a cell unless the path ends.
struct PathStage {
  std::string pin;
  std::string master;
  double length = 0;
  double wire_delay = 0;
  double cell_delay = 0;
  double arrival = 0;
};
std::vector<PathStage> stages_of(const Result& result, const TimingEstimate::Path& path);

}  // namespace quoin
