#include "flows/commands/diff/diff.hpp"

#include <list>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "floorplan/support/names.hpp"
#include "flows/load/kept_pinout.hpp"
#include "flows/writers/common/output_files.hpp"
#include "flows/writers/viewer/html.hpp"
#include "flows/writers/writers.hpp"

namespace quoin {
namespace {

class Difference {
  using Json = nlohmann::ordered_json;

 public:
  Difference(const Result& before, const Result& after) {
    const PadChanges pads = pad_changes(after.design, before.earlier->pads, after.earlier->pads);
    const bool is_alike =
        before.unplaced() == after.unplaced() && pads.added.empty() && pads.removed.empty();
    if (!is_alike)
      figures_.title += ", without wires and slack, as the two do not place the same blocks";
    compare_figures(figures_of(before, is_alike), figures_of(after, is_alike));
    compare_blocks(before, after);
    add_pads(pads);
    if (blocks_.rows.size() == 1) blocks_.rows.clear();
  }

  std::vector<TextTable> tables() const { return {figures_, blocks_}; }
  std::string json() const {
    return json_.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
  }

 private:
  static Json figures_of(const Result& result, bool with_wires) {
    const Json whole = Json::parse(to_json(result));
    Json figures = Json::object();
    for (const char* key : {"width", "height", "hpwl", "routed_length", "overflow",
                            "peak_congestion", "wns", "tns"}) {
      if (whole.contains(key) && (with_wires || is_one_of(key, "width", "height")))
        figures[key] = whole[key];
    }
    const Json terms = with_wires ? whole.value("cost", Json::object()) : Json::object();
    for (const auto& [term, value] : terms.items()) figures["cost." + term] = value;
    for (const char* key : {"violations", "warnings"}) figures[key] = whole[key].size();
    return figures;
  }

  void compare_figures(const Json& before, const Json& after) {
    Json all = before;
    all.update(after);
    for (const auto& [key, ignored] : all.items()) {
      json_["figures"][key] = {{"before", before.value(key, Json())},
                               {"after", after.value(key, Json())}};
      const double was = before.value(key, 0.0);
      const double is = after.value(key, 0.0);
      if (key.starts_with("cost.") && was == 0 && is == 0) continue;
      const auto cell = [&, &key = key](const Json& side, double value) {
        return side.contains(key) ? fmt::format("{:.8g}", value) : "-";
      };
      std::string change = is == was || !before.contains(key) || !after.contains(key)
                               ? ""
                               : fmt::format("{:+.6g}", is - was);
      if (!change.empty() && was > 0) change += fmt::format(" ({:+.1f}%)", 100 * (is - was) / was);
      figures_.rows.push_back({key, cell(before, was), cell(after, is), change});
    }
  }

  void add(const char* kind, const std::string& name, const std::string& was, const std::string& is,
           const std::string& distance) {
    json_[kind].push_back(name);
    blocks_.rows.push_back({unescaped(name), was, is, distance.empty() ? kind : distance});
  }

  void compare_blocks(const Result& before, const Result& after) {
    const Units& units = after.design.units;
    const auto place = [&](const PlacedBlock& placed) {
      return placed.placed
                 ? fmt::format("{} {}", units.text(placed.box.low()), name_of(placed.orient))
                 : "-";
    };
    for (int block = 0; block < after.design.block_count(); ++block) {
      const PlacedBlock& was = before.placement().blocks[block];
      const PlacedBlock& is = after.placement().blocks[block];
      if (was == is) continue;
      add(!was.placed  ? "added"
          : !is.placed ? "removed"
                       : "moved",
          after.design.blocks[block].name, place(was), place(is),
          was.placed && is.placed ? "by " + units.text(movement({{was}}, {{is}})) : "");
    }
    // Those that the design does not have.
    for (const std::string& name : before.changes->removed) {
      if (std::ranges::count(after.changes->removed, name) == 0) add("removed", name, "", "-", "");
    }
    for (const std::string& name : after.changes->removed) {
      if (std::ranges::count(before.changes->removed, name) == 0) add("added", name, "-", "", "");
    }
    blocks_.title =
        fmt::format("{} of {} blocks moved", json_["moved"].size(), after.design.blocks.size());
    const auto pins = before.placed_pins();
    const auto moved_pins = std::ranges::count_if(after.placed_pins(), [&](const auto& pin) {
      return !pins.empty() && before.placement().terminals[pin.first] != pin.second;
    });
    json_["moved_pins"] = moved_pins;
    if (moved_pins > 0) blocks_.title += fmt::format(", and {} I/O pins", moved_pins);
  }

  void add_pads(const PadChanges& pads) {
    for (const auto& [kind, list] :
         {std::pair("moved", &pads.moved), {"added", &pads.added}, {"removed", &pads.removed}}) {
      for (const auto& [name, was, is] : *list)
        add(kind, name, was.empty() ? "-" : was, is.empty() ? "-" : is, "");
    }
    if (!pads.moved.empty()) blocks_.title += fmt::format(", and {} pads", pads.moved.size());
  }

  TextTable figures_{"Figures", {{"", "before", "after", "change"}}};
  TextTable blocks_{"", {{"", "before", "after", ""}}};
  Json json_{{"format", "quoin-diff"},
             {"moved", Json::array()},
             {"added", Json::array()},
             {"removed", Json::array()}};
};

}  // namespace

std::string diff(const Request& request, const std::filesystem::path& after,
                 const Observer& observer) {
  for (const auto& [format, path] : request.output.files) {
    if (!is_one_of(format, "html", "json"))
      throw InputError({path.string()}, "diff writes only .html and .json");
    for (const std::filesystem::path& input : {request.input.placement, after}) {
      if (is_same_file(path, input))
        throw InputError({path.string()}, "an output would replace this input");
    }
    require_writable(path);
  }
  const auto measured = [&](const std::filesystem::path& placement, const Observer& own) {
    Request check = request;
    check.input.placement.clear();
    check.input.earlier = placement;
    check.report.estimate = true;
    check.output.files.clear();
    return run(check, own);
  };
  Result both = measured(request.input.placement, observer);
  both.candidates = {both, measured(after, {})};
  if (both.design.units.steps != both.candidates[1].design.units.steps)
    throw InputError({after.string()},
                     "its lengths are on another grid than those of the first placement");
  const Difference difference(both.candidates[0], both.candidates[1]);

  std::string text;
  for (const TextTable& table : difference.tables()) text += table.text() + "\n";
  std::list<PendingFile> files;
  for (const auto& [format, path] : request.output.files) {
    files.emplace_back(path).write(
        format == "json" ? difference.json()
                         : to_page(both, {{request.input.placement.filename().string(),
                                           after.filename().string()},
                                          difference.tables(),
                                          true}));
    files.back().close();
    text += fmt::format("wrote       {}\n", path.string());
  }
  for (PendingFile& file : files) file.commit();
  return text;
}

}  // namespace quoin
