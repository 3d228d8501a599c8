// The figures that a user's flow reports, and the ranking by them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "parsers/io/source.hpp"

namespace quoin {

using FlowFigures = nlohmann::ordered_json;

/// JSON as Python writes it: its NaN and Infinity become text. Throws InputError if it is none.
FlowFigures parse_figures(const Source& source);

/// The last line of a file that is a JSON object. Throws InputError if there is none.
FlowFigures last_json_line(const std::filesystem::path& output);

/// The objects of all files in `folder` that match, merged in the order of their names. Those older
/// than `since` are of another run. Throws InputError if there is none, or one is not such JSON.
FlowFigures metrics_in(const std::filesystem::path& folder, const std::string& pattern,
                       std::filesystem::file_time_type since);

struct Ranking {
  struct Goal {
    std::string key;
    bool maximizes = false;
  };

  /// Each decides where those before it tie.
  std::vector<Goal> goals;
  std::vector<std::pair<std::string, std::string>> requirements;

  /// Why these figures cannot win. Empty if they can.
  std::string objection_to(const FlowFigures& figures) const;
  /// Less is better. Only for figures that can win.
  std::vector<double> score_of(const FlowFigures& figures) const;
  /// Those of the goals, and then of the requirements.
  std::vector<std::string> keys() const;
};

/// As a user would write it. `a.b` may stand for `b` in the object `a`. Nothing if there is none.
std::optional<std::string> figure_text(const FlowFigures& figures, const std::string& key);

}  // namespace quoin
