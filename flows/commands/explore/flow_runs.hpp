// Takes candidates through the user's flow, several at a time, and remembers what came of each.
#pragma once

#include "flows/commands/explore/flow_figures.hpp"
#include "flows/run/run.hpp"

namespace quoin {

struct Exploration {
  std::vector<std::string> command;
  /// It gets a folder for each candidate.
  std::filesystem::path folder;
  int jobs = 1;
  /// In seconds, for each run.
  std::optional<double> timeout;
  /// Empty to take the figures from what the command prints.
  std::string metrics;
  Ranking ranking;
  /// From digest_of_inputs().
  std::string input_digest;
};

struct FlowRun {
  /// From 1.
  int number = 0;
  /// Named for all that the run depends on, so that another's figures are never taken for its own.
  std::filesystem::path folder;
  bool has_ended = false;
  /// An earlier exploration made it.
  bool is_reused = false;
  FlowFigures figures;
  /// Why there are none.
  std::string failure;
  double seconds = 0;

  std::string record() const;
  /// Anything else than a record() leaves it as it was.
  void take_record(std::string_view text);
};

/// Changes with the command, and with any file that Quoin has read, that the command names, or that
/// lies directly in a folder that it names.
std::string digest_of_inputs(const Request& request, const Exploration& exploration,
                             const Result& result);

/// With what an earlier exploration has recorded of it.
FlowRun run_of(const Exploration& exploration, const Result& candidate, int number);

/// Makes those of `runs` that have not ended, until a stop is requested. `report` hears of each
/// start and end.
void make_runs(const Exploration& exploration, std::span<const Result> candidates,
               std::span<FlowRun* const> runs, const std::stop_token& stop,
               const std::function<void(const FlowRun&)>& report);

/// So that the next exploration tries it again.
void forget(const FlowRun& run);

}  // namespace quoin
