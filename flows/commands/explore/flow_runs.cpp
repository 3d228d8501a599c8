#include "flows/commands/explore/flow_runs.hpp"

#include <fstream>
#include <list>
#include <sstream>
#include <thread>

#include <fmt/format.h>

#include "flows/commands/explore/flow_process.hpp"
#include "flows/writers/common/output_files.hpp"
#include "flows/writers/writers.hpp"

namespace quoin {
namespace {

constexpr const char* record_file = "quoin-run.json";
constexpr const char* output_file = "flow.log";
constexpr const char* error_file = "flow.err";
constexpr std::chrono::milliseconds time_between_looks{20};

std::string contents_of(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  return (std::ostringstream() << file.rdbuf()).str();
}

class RunningFlow {
 public:
  RunningFlow(const Exploration& exploration, const Result& candidate, FlowRun& run)
      : exploration_(exploration),
        run_(run),
        process_(exploration.command, run.folder, hand_over(candidate), run.folder / output_file,
                 run.folder / error_file) {}

  FlowRun& run() { return run_; }
  void stop() { process_.stop(); }

  /// True once it has ended and is recorded.
  bool poll() {
    run_.seconds = std::chrono::duration<double>(Clock::now() - start_).count();
    const std::optional<int> status = process_.status();
    if (!status && exploration_.timeout && run_.seconds > *exploration_.timeout) {
      run_.failure = fmt::format("timed out after {:g} s", *exploration_.timeout);
      stop();
    }
    if (!status) return false;
    if (run_.failure.empty() && *status != 0)
      run_.failure = fmt::format("failed with status {}", *status);
    try {
      if (run_.failure.empty())
        run_.figures = exploration_.metrics.empty()
                           ? last_json_line(run_.folder / output_file)
                           : metrics_in(run_.folder, exploration_.metrics, handed_over_);
    } catch (const InputError& error) {
      run_.failure = error.cause();
    }
    run_.has_ended = true;
    make_folder(run_.folder);
    PendingFile record(run_.folder / record_file);
    record.write(run_.record());
    record.commit();
    return true;
  }

 private:
  /// Writes the candidate's files, and returns the variables that name them.
  std::map<std::string, std::string> hand_over(const Result& candidate) {
    make_folder(run_.folder);
    std::map<std::string, std::string> variables{{"QUOIN_FOLDER", run_.folder},
                                                 {"PWD", run_.folder},
                                                 {"QUOIN_CANDIDATE", std::to_string(run_.number)}};
    std::vector<Output> outputs;
    for (const auto& [variable, name] : {std::pair("QUOIN_TCL", "candidate.tcl"),
                                         {"QUOIN_DEF", "candidate.def"},
                                         {"QUOIN_JSON", "candidate.json"}}) {
      outputs.push_back({format_for(name), run_.folder / name});
      variables[variable] = outputs.back().path;
    }
    write_outputs(outputs, candidate);
    handed_over_ = std::filesystem::last_write_time(outputs[0].path);
    return variables;
  }

  const Exploration& exploration_;
  FlowRun& run_;
  std::filesystem::file_time_type handed_over_;
  FlowProcess process_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace

std::string FlowRun::record() const {
  const FlowFigures fields{{"failure", failure}, {"seconds", seconds}, {"figures", figures}};
  return has_ended ? fields.dump(-1, ' ', false, FlowFigures::error_handler_t::replace) + "\n" : "";
}

void FlowRun::take_record(std::string_view text) {
  const auto fields = FlowFigures::parse(text, nullptr, /*allow_exceptions=*/false);
  if (!fields.is_object() || !fields.value("failure", FlowFigures()).is_string() ||
      !fields.value("seconds", FlowFigures()).is_number() || !fields.contains("figures"))
    return;
  has_ended = true;
  failure = fields["failure"];
  seconds = fields["seconds"];
  figures = fields["figures"];
}

std::string digest_of_inputs(const Request& request, const Exploration& exploration,
                             const Result& result) {
  std::set<std::filesystem::path> paths;
  for (const Output& input : result.inputs) paths.insert(input.path);
  std::string digests = exploration.metrics;
  for (const std::string& word : exploration.command) {
    digests += '\0' + word;
    for (const std::string& path : {word, word.substr(word.find('=') + 1)}) {
      paths.insert(path);
      std::error_code no_folder;
      for (const auto& entry : std::filesystem::directory_iterator(path, no_folder))
        paths.insert(entry.path());
    }
  }
  for (const std::filesystem::path& path : paths) {
    const auto is_it = [&](const Output& file) { return is_same_file(file.path, path); };
    const bool is_only_output = std::ranges::any_of(request.output.files, is_it) &&
                                std::ranges::none_of(result.inputs, is_it);
    if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored) && !is_only_output)
      digests += fmt::format(" {:x}", std::hash<std::string>()(contents_of(path)));
  }
  return digests;
}

FlowRun run_of(const Exploration& exploration, const Result& candidate, int number) {
  const std::string inputs =
      text_as("def", candidate) + text_as("openroad", candidate) + exploration.input_digest;
  FlowRun run{number, exploration.folder /
                          fmt::format("{}-{:016x}", number, std::hash<std::string>()(inputs))};
  run.take_record(contents_of(run.folder / record_file));
  run.is_reused = run.has_ended;
  return run;
}

void make_runs(const Exploration& exploration, std::span<const Result> candidates,
               std::span<FlowRun* const> runs, const std::stop_token& stop,
               const std::function<void(const FlowRun&)>& report) {
  std::list<RunningFlow> running;
  for (auto next = runs.begin();
       (next != runs.end() || !running.empty()) && !stop.stop_requested();) {
    if (next != runs.end() && std::ssize(running) < exploration.jobs) {
      FlowRun& run = **next++;
      if (!run.has_ended) running.emplace_back(exploration, candidates[run.number - 1], run);
      report(run);
      continue;
    }
    std::this_thread::sleep_for(time_between_looks);
    // A signal to the whole job also ends flows, which is no failure of theirs.
    running.remove_if([&](RunningFlow& flow) {
      if (stop.stop_requested() || !flow.poll()) return false;
      report(flow.run());
      return true;
    });
  }
  for (RunningFlow& flow : running) flow.stop();
}

void forget(const FlowRun& run) {
  std::error_code ignored;
  std::filesystem::remove(run.folder / record_file, ignored);
}

}  // namespace quoin
