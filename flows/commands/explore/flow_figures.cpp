#include "flows/commands/explore/flow_figures.hpp"

#include <fstream>

#include <fmt/format.h>
#include <glob.h>

#include "parsers/io/files.hpp"
#include "parsers/io/json_source.hpp"

namespace quoin {
namespace {

/// A flow's log may be of any size, and its figures come near the end.
constexpr std::streamoff most_output_bytes = 16 << 20;

std::vector<std::filesystem::path> matching_files(const std::filesystem::path& folder,
                                                  const std::string& pattern) {
  std::string escaped;
  for (const char letter : pattern.starts_with('/') ? std::string() : folder.string() + "/")
    escaped += std::string_view("*?[\\").find(letter) != std::string_view::npos
                   ? std::string{'\\', letter}
                   : std::string{letter};
  glob_t found{};
  std::vector<std::filesystem::path> paths;
  if (glob((escaped + pattern).c_str(), 0, nullptr, &found) == 0)
    paths.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return paths;
}

}  // namespace

FlowFigures parse_figures(const Source& source) {
  static constexpr std::array<std::string_view, 3> non_numbers{"NaN", "Infinity", "-Infinity"};
  std::string text;
  bool in_string = false;
  for (std::string_view rest = source.text(); !rest.empty();) {
    const auto* const word = std::ranges::find_if(
        non_numbers, [&](std::string_view each) { return !in_string && rest.starts_with(each); });
    const bool is_word = word != non_numbers.end();
    const std::string_view next = is_word ? *word : rest.substr(0, rest[0] == '\\' ? 2 : 1);
    in_string = in_string != (next == "\"");
    text += is_word ? fmt::format("\"{}\"", next) : std::string(next);
    rest.remove_prefix(next.size());
  }
  return parse_json(Source(source.name(), std::move(text)));
}

FlowFigures last_json_line(const std::filesystem::path& output) {
  std::ifstream file(output, std::ios::binary | std::ios::ate);
  file.seekg(std::max<std::streamoff>(0, std::streamoff(file.tellg()) - most_output_bytes));
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) {
    if (const std::size_t first = line.find_first_not_of(" \t");
        first != std::string::npos && line[first] == '{')
      lines.push_back(std::move(line));
  }
  for (; !lines.empty(); lines.pop_back()) {
    try {
      return parse_figures(Source(output.string(), lines.back()));
    } catch (const InputError&) {
      continue;
    }
  }
  throw InputError({output.string()}, "the flow printed no line of JSON");
}

FlowFigures metrics_in(const std::filesystem::path& folder, const std::string& pattern,
                       std::filesystem::file_time_type since) {
  FlowFigures figures;
  for (const std::filesystem::path& path : matching_files(folder, pattern)) {
    std::error_code error;
    if (std::filesystem::last_write_time(path, error) < since || error) continue;
    const FlowFigures own = parse_figures(Files().open(path));
    if (!own.is_object()) throw InputError({path.string()}, "the metrics are no JSON object");
    figures.update(own);
  }
  if (figures.is_null())
    throw InputError({folder.string()}, "the flow wrote no file " + quote(pattern));
  return figures;
}

std::optional<std::string> figure_text(const FlowFigures& figures, const std::string& key) {
  if (!figures.is_object()) return std::nullopt;
  if (figures.contains(key))
    return figures[key].is_string()
               ? figures[key].get<std::string>()
               : figures[key].dump(-1, ' ', false, FlowFigures::error_handler_t::replace);
  const std::size_t dot = key.find('.');
  if (dot == std::string::npos || !figures.contains(key.substr(0, dot))) return std::nullopt;
  return figure_text(figures[key.substr(0, dot)], key.substr(dot + 1));
}

std::string Ranking::objection_to(const FlowFigures& figures) const {
  for (const std::string& key : keys()) {
    if (!figure_text(figures, key)) return "it reports no " + quote(key);
  }
  for (const auto& [key, wanted] : requirements) {
    const std::string found = *figure_text(figures, key);
    if (found != wanted && (!parse_number(found) || parse_number(found) != parse_number(wanted)))
      return fmt::format("{} is {}, not {}", key, quote(found), quote(wanted));
  }
  for (const Goal& goal : goals) {
    if (!parse_number(*figure_text(figures, goal.key))) return goal.key + " is no number";
  }
  return "";
}

std::vector<double> Ranking::score_of(const FlowFigures& figures) const {
  std::vector<double> score;
  for (const auto& [key, maximizes] : goals)
    score.push_back((maximizes ? -1 : 1) * *parse_number(*figure_text(figures, key)));
  return score;
}

std::vector<std::string> Ranking::keys() const {
  std::vector<std::string> all;
  for (const Goal& goal : goals) all.push_back(goal.key);
  for (const auto& [key, wanted] : requirements) {
    if (std::ranges::count(all, key) == 0) all.push_back(key);
  }
  return all;
}

}  // namespace quoin
