// One job, as any front end describes it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "placers/problem.hpp"

namespace quoin {

enum class Command { place, check, legalize, convert, info };

/// Whether the command makes a placement of its own.
constexpr bool moves_blocks(Command command) {
  return command == Command::place || command == Command::legalize;
}

struct Output {
  /// A name from writers.hpp.
  std::string format;
  std::filesystem::path path;
};

/// Lengths are in the input's units, as the user typed them.
struct Request {
  Command command = Command::place;
  std::filesystem::path design;
  std::filesystem::path placement;
  std::vector<std::filesystem::path> lef_files;
  std::vector<std::filesystem::path> constraint_files;

  std::optional<Spot> outline;
  std::optional<double> whitespace;
  std::optional<double> aspect;
  std::optional<double> max_aspect;
  std::optional<double> strip;
  std::optional<double> halo;
  std::optional<double> min_channel;
  bool rotate = true;
  bool scale_pads = false;
  bool center_pins = false;
  std::optional<double> cell_density;
  bool estimate = false;

  std::optional<Objective> objective;
  std::string placer = "auto";
  std::optional<int> effort;
  std::optional<double> seconds;
  std::uint64_t seed = 1;
  std::optional<int> threads;
  bool quiet = false;

  std::vector<Output> outputs;
};

}  // namespace quoin
