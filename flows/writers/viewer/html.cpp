// The viewer: the files of viewer/ and the result as JSON, in one page that needs no network.
#include "flows/writers/viewer/html.hpp"

#include <nlohmann/json.hpp>

#include "floorplan/support/names.hpp"
#include "floorplan/timing/pin_names.hpp"
#include "flows/writers/common/formats.hpp"
#include "flows/writers/drawing/scene.hpp"
#include "flows/writers/reports/review.hpp"
#include "viewer_files.hpp"

namespace quoin {
namespace {

/// Nothing in the page is a timing, so that a seed gives the same bytes every time.
class PageData {
  using Json = nlohmann::json;

 public:
  explicit PageData(const Result& result) : result_(result), design_(result.design) {
    for (const Net& net : design_.nets) add_net(net);
  }

  Json whole() const {
    Json plans = Json::array();
    for (const Result& shown :
         result_.candidates.empty() ? std::span(&result_, 1) : std::span(result_.candidates))
      plans.push_back(plan(shown));
    return {{"design", design_.name},
            {"cellCount", design_.cells.size()},
            {"netCount", design_.nets.size()},
            {"blocks", blocks()},
            {"nets", nets_},
            {"rules", rules()},
            {"plans", std::move(plans)},
            {"history", history()}};
  }

  Json only_plan() const { return plan(result_); }

 private:
  static double rounded(double value) { return std::round(value * 1e5) / 1e5; }
  double length(double on_grid) const { return rounded(design_.units.to_input(on_grid)); }
  Json corners(RealPoint low, RealPoint high) const {
    return {length(low.x), length(low.y), length(high.x), length(high.y)};
  }
  Json corners(const Rect& box) const { return corners(to_real(box.low()), to_real(box.high())); }

  /// Only nets of blocks are shown, and a clock or reset without its thousands of cells.
  void add_net(const Net& net) {
    constexpr int most_pins = 400;
    if (std::ranges::count(design_.pins_of(net), Owner::block, &Pin::owner) == 0) return;
    Json owners = Json::array();
    const std::size_t first_pin = pins_.size();
    for (const Pin& pin : design_.pins_of(net)) {
      if (pin.owner == Owner::cell && net.pin_count > most_pins) continue;
      owners.push_back(pin.owner == Owner::block ? pin.index : -1);
      pins_.push_back(pin);
    }
    nets_.push_back({{"firstPin", first_pin}, {"owners", std::move(owners)}});
  }

  Json blocks() const {
    // Tracing takes some milliseconds for each.
    constexpr int most_traced_macros = 500;
    std::optional<DataflowTracer> tracer;
    if (design_.chip && !design_.chip->library.masters.empty() &&
        design_.block_count() <= most_traced_macros)
      tracer.emplace(tracer_for(result_));
    Json list = Json::array();
    for (int index = 0; const Block& block : design_.blocks) {
      list.push_back({{"name", design_.chip ? unescaped(block.name) : block.name},
                      {"soft", block.soft.has_value()},
                      {"fixed", block.fixed}});
      for (const Dataflow& flow : tracer ? tracer->of(index) : std::vector<Dataflow>()) {
        list.back()["dataflow"].push_back({{"kind", flow.kind_name()},
                                           {"name", flow.name},
                                           {"macro", flow.macro},
                                           {"isOutgoing", flow.is_outgoing},
                                           {"bits", flow.bits},
                                           {"hops", flow.hops}});
      }
      if (const Master* master = design_.master_of(index++)) list.back()["master"] = master->name;
    }
    return list;
  }

  Json pads(const Result& shown) const {
    Json list = Json::array();
    for (const TerminalId terminal : design_.terminals.ids()) {
      if (const auto position = terminal_position(design_, shown.placement(), terminal))
        list.push_back({{"name", design_.terminals[terminal].name},
                        {"x", length(position->x)},
                        {"y", length(position->y)}});
    }
    return list;
  }

  Json rules() const {
    Json list = Json::array();
    for (const Rule& rule : result_.constraints.rules) {
      list.push_back(
          {{"kind", rule.name()},
           {"soft", rule.soft},
           {"blocks", rule.blocks},
           {"origin", rule.origin.file.empty()
                          ? ""
                          : std::filesystem::path(rule.origin.text()).filename().string()}});
    }
    return list;
  }

  Json history() const {
    Json list = Json::array();
    for (const auto& [fraction, stage, area, hpwl, working_hpwl, terms] : result_.history) {
      Json& sample = list.emplace_back(Json{{"fraction", rounded(fraction)}, {"stage", stage}});
      if (area) sample["area"] = rounded(*area);
      if (hpwl) sample["hpwl"] = rounded(*hpwl);
      if (working_hpwl) sample["working"] = rounded(*working_hpwl);
    }
    return list;
  }

  Json plan(const Result& shown) const {
    const Scene scene(shown);
    Json plan{{"placed", shown.has_placement},
              {"legal", shown.legal()},
              {"optimal", shown.outcome.optimal},
              {"placer", shown.outcome.placer},
              {"width", length(shown.extent().width())},
              {"height", length(shown.extent().height())},
              {"density", rounded(shown.density_percent())},
              {"hpwl", rounded(shown.wirelength())},
              {"world", corners(scene.world.low, scene.world.high)},
              {"colours", scene.colours},
              {"pads", pads(shown)},
              {"findings", findings(shown.verdict)}};
    for (const char* list : {"frames", "boxes", "orients", "pins", "marks", "ring"})
      plan[list] = Json::array();
    for (const auto& [name, box] : scene.ring)
      plan["ring"].push_back({{"name", name}, {"box", corners(box)}});
    for (const Rect& frame : scene.frames) plan["frames"].push_back(corners(frame));
    if (design_.chip && shown.constraints.outline)
      plan["core"] = corners(shown.constraints.frame());
    for (const PlacedBlock& block : scene.placement.blocks) {
      plan["boxes"].push_back(block.placed ? corners(block.box) : Json());
      plan["orients"].push_back(name_of(block.orient));
    }
    for (const Pin& pin : pins_) {
      const std::optional<RealPoint> at = pin_position(design_, scene.placement, pin);
      plan["pins"].push_back(at ? Json{length(at->x), length(at->y)} : Json());
    }
    for (const RuleMark& mark : scene.marks)
      plan["marks"].push_back(
          {{"style", mark.style}, {"box", corners(mark.from, mark.to)}, {"rule", mark.rule}});
    add_outlines(scene, plan);
    add_chip(shown, scene, plan);
    plan["overlays"] = overlays(shown);
    if (shown.routing) plan["routing"] = {length(shown.routing->length), shown.routing->overflow};
    if (shown.drop) plan["drop"] = rounded(100 * shown.drop->worst_share());
    if (shown.timing) plan["timing"] = timing(shown);
    if (shown.cost && shown.routing) {
      for (const auto& [term, value] : shown.cost->terms())
        plan["cost"].push_back({term, length(value)});
      plan["macroFigures"] = macro_figures(shown);
    }
    return plan;
  }

  Json boxes(std::span<const Rect> rects) const {
    Json list = Json::array();
    for (const Rect& rect : rects) list.push_back(corners(rect));
    return list;
  }

  /// By block, for those that are no rectangles.
  void add_outlines(const Scene& scene, Json& plan) const {
    plan["outlines"] = Json::object();
    for (int block = 0; block < design_.block_count(); ++block) {
      std::vector<Rect> parts = outline_of(design_, block, scene.placement);
      if (parts.size() < 2 || !scene.placement.blocks[block].placed) continue;
      std::ranges::stable_sort(parts, std::greater(), &Rect::area);
      plan["outlines"][std::to_string(block)] = {{"parts", boxes(parts)},
                                                 {"edges", boxes(edges_of(parts))}};
    }
  }

  void add_chip(const Result& shown, const Scene& scene, Json& plan) const {
    plan["pinSides"] = boxes(scene.pin_sides);
    plan["straps"] = {{"ground", boxes(scene.straps[0])}, {"power", boxes(scene.straps[1])}};
    plan["partitions"] = plan["modules"] = Json::array();
    for (const Partition& partition : shown.placed_partitions())
      plan["partitions"].push_back(
          {{"name", unescaped(partition.name)}, {"box", corners(partition.box)}});
    if (!scene.modules) return;
    for (const auto& [name, colour, share] : scene.modules->entries())
      plan["modules"].push_back({{"name", name}, {"colour", colour}, {"share", rounded(share)}});
    for (int macro = 0; macro < design_.block_count(); ++macro)
      plan["moduleOf"].push_back(scene.modules->of_macro(macro));
    if (!scene.cells) return;
    plan["cells"] = overlay(scene.cells->grid, {}, 1);
    plan["cells"]["values"] = scene.cells->entries;
  }

  Json findings(const Verdict& verdict) const {
    Json list = Json::array();
    for (const auto* group : {&verdict.violations, &verdict.waived, &verdict.warnings}) {
      for (const Violation& finding : *group) {
        list.push_back({{"severity", group == &verdict.violations ? "violation" : "warning"},
                        {"kind", finding.kind},
                        {"message", (group == &verdict.waived ? "waived: " : "") + finding.message},
                        {"blocks", finding.blocks},
                        {"box", is_drawn(finding) ? corners(finding.where) : Json()}});
      }
    }
    return list;
  }

  Json timing(const Result& shown) const {
    Json paths = Json::array();
    for (const TimingEstimate::Path& path : shown.timing->worst_paths) {
      Json points = Json::array();
      for (const int pin : path.pins) {
        if (const auto at = pin_position(design_, shown.placement(), design_.pins[pin]))
          points.push_back({length(at->x), length(at->y)});
      }
      paths.push_back({{"slack", rounded(shown.in_time_units(path.slack))},
                       {"required", rounded(shown.in_time_units(path.required()))},
                       {"from", full_name(design_, design_.pins[path.pins.front()])},
                       {"to", full_name(design_, design_.pins[path.pins.back()])},
                       {"points", std::move(points)}});
      for (const PathStage& stage : stages_of(shown, path)) {
        paths.back()["stages"].push_back({{"pin", stage.pin},
                                          {"master", stage.master},
                                          {"length", rounded(stage.length)},
                                          {"wire", rounded(stage.wire_delay)},
                                          {"cell", rounded(stage.cell_delay)}});
      }
    }
    return {{"wns", rounded(shown.in_time_units(shown.timing->wns))},
            {"tns", rounded(shown.in_time_units(shown.timing->tns))},
            {"paths", std::move(paths)}};
  }

  Json overlay(const BinGrid& grid, std::vector<double> values, double factor) const {
    for (double& value : values) value = rounded(value * factor);
    const RealPoint size{grid.columns / grid.per_unit.x, grid.rows / grid.per_unit.y};
    return {{"box", corners(grid.origin, grid.origin + size)},
            {"columns", grid.columns},
            {"values", values}};
  }

  Json overlays(const Result& shown) const {
    Json all = Json::object();
    if (!shown.has_placement || !shown.placement().bins.empty()) return all;
    if (shown.routability && !design_.cells.empty()) {
      all["density"] = overlay(shown.routability->grid, shown.routability->cell_density, 1);
    } else {
      // On a fine grid the blocks' cover would only repeat the picture.
      const BinGrid grid(shown.die(), 12, 12);
      std::vector<double> cover(grid.size());
      for (const PlacedBlock& block : shown.placement().blocks) {
        if (block.placed)
          grid.for_each_bin(block.box, [&](int bin, double share) { cover[bin] += share; });
      }
      all["density"] = overlay(grid, cover, 1);
    }
    if (shown.drop) {
      const BinGrid grid = drop_bins(shown);
      all["drop"] = overlay(grid, drop_map(*shown.drop, shown.placement(), grid), 100);
    }
    if (shown.routing) {
      all["congestion"] = overlay(shown.routing->grid, shown.routing->congestion, 1);
    } else if (!design_.nets.empty()) {
      const Routability routing = shown.routability
                                      ? *shown.routability
                                      : routability(design_, shown.placement(), shown.die(), {});
      all["congestion"] =
          overlay(routing.grid, routing.wire_density, static_cast<double>(design_.units.steps));
    }
    return all;
  }

  const Result& result_;
  const Design& design_;
  Json nets_ = Json::array();
  /// Of those nets.
  std::vector<Pin> pins_;
};

/// By block, as it stands: left, bottom, right and top.
nlohmann::json halos_as_placed(const Result& result) {
  nlohmann::json halos = nlohmann::json::array();
  for (const Margins& own : halos_of(result.design, result.constraints)) {
    const auto [left, bottom, right, top] =
        oriented(own, result.placement().blocks[halos.size()].orient);
    nlohmann::json& sides = halos.emplace_back();
    for (const Coord side : {left, bottom, right, top})
      sides.push_back(result.design.units.to_input(static_cast<double>(side)));
  }
  return halos;
}

/// JSON has `<` only in strings, and without it no name can end the script element.
std::string safe_in_script(const nlohmann::json& data) {
  std::string text;
  for (const char letter : data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace))
    letter == '<' ? text += "\\u003c" : text += letter;
  return text;
}

}  // namespace

std::string TextTable::text() const {
  std::vector<std::size_t> widths(rows.empty() ? 0 : rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], row[column].size());
  }
  std::string text = title + "\n";
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column)
      text += fmt::format("  {:<{}}", row[column], widths[column]);
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  // What a flow reports may hold a terminal's escape codes.
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' && letter != '\n'; }, '?');
  return text;
}

std::string to_page(const Result& result, const PageExtras& extras) {
  using namespace embedded;
  nlohmann::json data = PageData(result).whole();
  data.update({{"captions", extras.captions},
               {"showsMoves", extras.shows_moves},
               {"tables", nlohmann::json::array()}});
  for (const auto& [title, rows] : extras.tables)
    data["tables"].push_back({{"title", title}, {"rows", rows}});
  std::string script = fmt::format("{}{}{}{}{}", paint_js, stage_js, chart_js, review_js, panel_js);
  if (extras.locked) {
    data["editor"] = {{"locked", *extras.locked}};
    data["plans"][0]["halos"] = halos_as_placed(result);
    script += editor_js;
  }
  return fmt::format(fmt::runtime(page_html), fmt::arg("style", style_css),
                     fmt::arg("policy", extras.locked ? "; connect-src 'self'" : ""),
                     fmt::arg("data", safe_in_script(data)), fmt::arg("script", script));
}

std::string to_page_plan(const Result& result) {
  nlohmann::json plan = PageData(result).only_plan();
  plan["halos"] = halos_as_placed(result);
  return safe_in_script(plan);
}

std::string to_html(const Result& result) {
  return to_page(result, {});
}

}  // namespace quoin
