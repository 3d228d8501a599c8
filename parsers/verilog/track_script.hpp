// Reads a platform's script of make_tracks commands.
#pragma once

#include "parsers/common/reading.hpp"
#include "parsers/io/files.hpp"
#include "parsers/lefdef/lef.hpp"

namespace quoin::verilog {

/// In microns. What it leaves out is as in the LEF.
struct TrackCommand {
  struct Lines {
    std::optional<double> offset;
    std::optional<double> pitch;
  };
  /// Empty for all layers.
  std::string layer;
  Lines x;
  Lines y;

  const Lines& along(Axis axis) const { return axis == Axis::x ? x : y; }
};

std::vector<TrackCommand> read_track_script(const std::filesystem::path& path,
                                            const lef::Library& library, Files& files,
                                            Reading& reading);

}  // namespace quoin::verilog
