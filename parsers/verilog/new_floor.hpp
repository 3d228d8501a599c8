// Gives a netlist a die, rows and tracks, and states it all as a DEF. From there on a netlist is
// read, placed and written as any DEF is.
#pragma once

#include "parsers/lefdef/def_circuit.hpp"
#include "parsers/verilog/flatten.hpp"
#include "parsers/verilog/track_script.hpp"

namespace quoin::verilog {

/// In microns. With neither a die nor a utilisation, there is no floor.
struct FloorChoice {
  std::optional<RealPoint> die;
  /// Of the core by cells and macros, in percent.
  std::optional<double> utilization;
  double aspect = 1;
  /// Left, bottom, right and top.
  std::optional<std::array<double, 4>> margins;
  std::string site;
  /// Instead of `die`.
  std::vector<RealPoint> die_corners;
  std::vector<TrackCommand> tracks{TrackCommand{}};
};

/// `name` is the netlist's file, for messages.
std::shared_ptr<DefOriginal> as_def(const FlatCircuit& circuit, const FloorChoice& choice,
                                    const lef::Library& library, const std::string& name);

}  // namespace quoin::verilog
