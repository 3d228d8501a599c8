#include "flows/commands/explore/explore.hpp"

#include <fmt/format.h>

#include "flows/commands/explore/flow_process.hpp"
#include "flows/run/options.hpp"
#include "flows/writers/common/output_files.hpp"
#include "flows/writers/reports/summary.hpp"
#include "flows/writers/viewer/html.hpp"
#include "flows/writers/writers.hpp"

namespace quoin {
namespace {

constexpr int usual_candidates = 8;
/// Of the flow's figures, beside those that rank.
constexpr std::size_t most_columns = 14;

/// Which run is the best, and why others are out.
class Standings {
 public:
  Standings(const Ranking& ranking, std::span<const FlowRun> runs)
      : ranking_(ranking), runs_(runs) {
    for (const FlowRun& run : runs) {
      if (objection_to(run).empty() &&
          (best_ == nullptr || ranking.score_of(run.figures) < ranking.score_of(best_->figures)))
        best_ = &run;
    }
  }

  /// Null if none can win.
  const FlowRun* best() const { return best_; }

  std::string objection_to(const FlowRun& run) const {
    return !run.has_ended         ? "not run"
           : !run.failure.empty() ? run.failure
                                  : ranking_.objection_to(run.figures);
  }

  std::string caption_of(const FlowRun& run) const {
    const std::string objection = objection_to(run);
    return fmt::format("{}{}", run.number,
                       &run == best_       ? ", best"
                       : objection.empty() ? ""
                                           : ": " + objection);
  }

  TextTable table(std::span<const Result> candidates, std::size_t columns) const {
    std::vector<std::string> keys = ranking_.keys();
    for (const FlowRun& run : runs_) {
      for (const auto& [key, value] : run.figures.items()) {
        if (keys.size() < columns && value.is_number() && !key.ends_with("seconds") &&
            std::ranges::count(keys, key) == 0)
          keys.push_back(key);
      }
    }
    TextTable table{"The flow's figures", {{"candidate", "Quoin's cost"}}};
    table.rows[0].insert(table.rows[0].end(), keys.begin(), keys.end());
    table.rows[0].insert(table.rows[0].end(), {"seconds", "folder", ""});
    for (const FlowRun& run : runs_) {
      const Result& candidate = candidates[run.number - 1];
      const double cost = candidate.cost ? candidate.design.units.to_input(candidate.cost->total())
                                         : candidate.wirelength();
      std::vector<std::string>& row = table.rows.emplace_back();
      row = {std::to_string(run.number), fmt::format("{:.0f}", cost)};
      for (const std::string& key : keys)
        row.push_back(figure_text(run.figures, key).value_or("-"));
      row.insert(row.end(),
                 {run.is_reused ? "reused" : fmt::format("{:.0f}", run.seconds),
                  run.folder.filename().string(), &run == best_ ? "best" : objection_to(run)});
    }
    return table;
  }

 private:
  const Ranking& ranking_;
  std::span<const FlowRun> runs_;
  const FlowRun* best_ = nullptr;
};

std::vector<FlowRun> runs_of_all_ranks(const Exploration& exploration,
                                       std::span<const Result> candidates,
                                       const std::stop_token& stop, Communicator& ranks,
                                       const std::function<void(const std::string&)>& report) {
  std::vector<FlowRun> runs;
  for (const Result& candidate : candidates)
    runs.push_back(run_of(exploration, candidate, static_cast<int>(runs.size()) + 1));
  std::vector<FlowRun*> own;
  for (std::size_t index = ranks.rank(); index < runs.size(); index += ranks.size())
    own.push_back(&runs[index]);
  make_runs(exploration, candidates, own, stop, [&](const FlowRun& run) {
    std::string news = run.has_ended ? Standings(exploration.ranking, {}).objection_to(run)
                                     : "started in " + run.folder.string();
    for (const std::string& key :
         news.empty() ? exploration.ranking.keys() : std::vector<std::string>())
      news += fmt::format("{}{} {}", news.empty() ? "" : ", ", key, *figure_text(run.figures, key));
    report(fmt::format("candidate {} of {}: {}{}", run.number, runs.size(),
                       news.empty() ? "done" : news,
                       run.is_reused ? " (from an earlier run)" : ""));
  });
  for (std::size_t index = 0; ranks.size() > 1 && index < runs.size(); ++index)
    runs[index].take_record(ranks.share(runs[index].record())[index % ranks.size()]);
  return runs;
}

/// The page takes the place of the viewer among them.
std::string write_all(const Request& request, const Exploration& exploration, const Result& all,
                      const Standings& standings, std::span<const FlowRun> runs, bool is_complete) {
  PageExtras extras{.tables = {standings.table(all.candidates, most_columns)}};
  for (const FlowRun& run : runs) extras.captions.push_back(standings.caption_of(run));
  std::vector<Output> outputs;
  std::vector<std::filesystem::path> written{exploration.folder / "index.html"};
  for (const Output& output : request.output.files)
    output.format == "html" ? written.push_back(output.path) : outputs.push_back(output);
  const std::string page = to_page(all, extras);
  for (const std::filesystem::path& path : written) {
    PendingFile file(path);
    file.write(page);
    file.commit();
  }
  if (is_complete && standings.best() != nullptr)
    std::ranges::copy(write_outputs(outputs, all.candidates[standings.best()->number - 1]),
                      std::back_inserter(written));
  std::string lines;
  for (const std::filesystem::path& path : written)
    lines += fmt::format("wrote       {}\n", path.string());
  return lines;
}

}  // namespace

Explored explore(Request request, Exploration exploration, const Observer& observer,
                 Communicator& ranks, const std::function<void(const std::string&)>& report) {
  if (exploration.command.empty()) throw InputError("explore needs the flow's command after --");
  exploration.command[0] = program_named(exploration.command[0]).string();
  if (exploration.folder.empty())
    exploration.folder = (request.output.files.empty() ? "quoin" : request.output.files[0].path)
                             .replace_extension(".explore");
  exploration.folder = resolved_path(exploration.folder);
  require_writable(first_missing(exploration.folder / "index.html"));
  if (std::ranges::count(request.given, "candidates", &GivenOption::name) == 0)
    set_option(request, "candidates", std::to_string(usual_candidates));
  request.output.is_written = false;

  Result all = run(request, observer, ranks);
  if (!all.succeeded()) return {summary(all), failure_line(all)};
  if (all.candidates.empty()) all.candidates = {all};
  // The candidates of a search that was cut off are not those of the next try.
  const std::vector<std::string> cut_off = ranks.share(all.interrupted ? "yes" : "");
  if (std::ranges::count(cut_off, "yes") > 0)
    return {"", Error("interrupted before any flow ran").what()};
  make_folder(exploration.folder);
  exploration.input_digest = digest_of_inputs(request, exploration, all);
  const std::vector<FlowRun> runs =
      runs_of_all_ranks(exploration, all.candidates, observer.stop, ranks, report);

  const Standings standings(exploration.ranking, runs);
  const bool is_complete = std::ranges::all_of(runs, &FlowRun::has_ended);
  Explored explored{standings.table(all.candidates, 0).text()};
  if (ranks.leads())
    explored.summary += write_all(request, exploration, all, standings, runs, is_complete);
  for (const FlowRun& run : runs) {
    if (is_complete && !run.failure.empty()) forget(run);
  }
  if (!is_complete) {
    explored.failure = Error("interrupted; the same command goes on from here").what();
  } else if (standings.best() == nullptr) {
    explored.failure =
        Error({runs[0].folder.string()},
              "no candidate came through the flow; the first: " + standings.objection_to(runs[0]))
            .what();
  }
  return explored;
}

}  // namespace quoin
