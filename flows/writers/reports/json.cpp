#include <cmath>

#include <nlohmann/json.hpp>

#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"
#include "floorplan/timing/pin_names.hpp"
#include "flows/text/text.hpp"
#include "flows/text/tool_names.hpp"
#include "flows/writers/common/formats.hpp"
#include "flows/writers/reports/review.hpp"
#include "parsers/result/result_file.hpp"

namespace quoin {
namespace {

using Json = nlohmann::ordered_json;

/// Whole numbers are written without a fraction.
Json number(double value) {
  return value == std::floor(value) && std::abs(value) < 9e18
             ? Json(static_cast<std::int64_t>(value))
             : Json(value);
}

Json length(const Units& units, Coord value) {
  return number(units.to_input(static_cast<double>(value)));
}

double rounded(double value, double steps) {
  return std::round(value * steps) / steps;
}

Json findings(const Design& design, const std::vector<Violation>& violations) {
  Json list = Json::array();
  for (const Violation& violation : violations) {
    Json names = Json::array();
    for (const int block : violation.blocks) names.push_back(design.blocks[block].name);
    list.push_back({{"kind", violation.kind},
                    {"blocks", names},
                    {"message", violation.message},
                    {"amount", length(design.units, violation.amount)}});
    if (!violation.origin.file.empty()) list.back()["rule"] = violation.origin.text();
  }
  return list;
}

Json slack(const Result& result, double nanoseconds) {
  return rounded(result.in_time_units(nanoseconds), 1e4);
}

Json estimates(const Result& result) {
  Json figures = Json::object();
  if (result.routing) {
    figures["routed_length"] =
        number(rounded(result.design.units.to_input(result.routing->length), 10));
    figures["overflow"] = std::llround(result.routing->overflow);
  }
  if (result.outcome.is_unfinished) figures["unfinished"] = true;
  for (const SupplyDrop& drop :
       result.drop ? std::span(result.drop->supplies) : std::span<const SupplyDrop>())
    figures["voltage_drop"][result.design.chip->power->supplies[drop.supply]] =
        rounded(drop.worst, 1e9);
  if (result.timing) {
    figures["wns"] = slack(result, result.timing->wns);
    figures["tns"] = slack(result, result.timing->tns);
  }
  return figures;
}

Json cost_terms(const Result& result) {
  const Units& units = result.design.units;
  Json terms = Json::object();
  for (const auto& [name, value] : result.cost->terms())
    terms[std::string(name)] = number(rounded(units.to_input(value), 10));
  return terms;
}

Json worst_paths(const Result& result) {
  Json paths = Json::array();
  for (const TimingEstimate::Path& path : result.timing->worst_paths) {
    Json names = Json::array();
    for (const int pin : path.pins)
      names.push_back(full_name(result.design, result.design.pins[pin]));
    paths.push_back({{"slack", slack(result, path.slack)},
                     {"required", slack(result, path.required())},
                     {"pins", names}});
    for (const PathStage& stage : stages_of(result, path)) {
      paths.back()["stages"].push_back({{"pin", stage.pin},
                                        {"master", stage.master},
                                        {"length", rounded(stage.length, 10)},
                                        {"wire", rounded(stage.wire_delay, 1e4)},
                                        {"cell", rounded(stage.cell_delay, 1e4)},
                                        {"arrival", rounded(stage.arrival, 1e4)}});
    }
  }
  return paths;
}

Json pin_json(const Design& design, const std::string& name, const PlacedTerminal& pin) {
  const Point at = on_grid(pin.position);
  return {{"name", name},
          {"x", length(design.units, at.x)},
          {"y", length(design.units, at.y)},
          {"layer", design.chip->library.layers[pin.layer].name}};
}

Json partition_json(const Design& design, const Partition& partition) {
  const Units& units = design.units;
  Json entry{{"name", partition.name},
             {"x", length(units, partition.box.left)},
             {"y", length(units, partition.box.bottom)},
             {"width", length(units, partition.box.width())},
             {"height", length(units, partition.box.height())},
             {"module", partition.netlist->module},
             {"orient", name_of(partition.orient)},
             {"cells", partition.cells.size()},
             {"macros", Json::array()},
             {"pins", Json::array()}};
  for (const int macro : partition.macros) entry["macros"].push_back(design.blocks[macro].name);
  for (const PartitionPin& pin : partition.pins) {
    if (!pin.place.layer) continue;
    entry["pins"].push_back(
        pin_json(design, pin.net ? design.nets[pin.net].name : pin.port, pin.place));
    entry["pins"].back()["port"] = pin.port;
  }
  return entry;
}

/// An option that is given more than once has a list.
Json options_json(const Result& result) {
  Json options{{"command", name_of(result.command)}};
  for (const auto& [name, text] : result.options) {
    // A number is written as one only where that spells the same.
    Json value = text ? Json::parse(*text, nullptr, /*allow_exceptions=*/false) : Json(true);
    if (text && (!value.is_number() || value.dump() != *text)) value = *text;
    if (options.contains(name) && !options[name].is_array())
      options[name] = Json::array({options[name]});
    options.contains(name) ? options[name].push_back(value) : void(options[name] = value);
  }
  return options;
}

void add_changes(const Result& result, Json& root) {
  const auto name = [&](int block) { return result.design.blocks[block].name; };
  root["moved"] = root["added"] = Json::array();
  for (const Changes::Move& move : result.changes->moved) root["moved"].push_back(name(move.block));
  for (const int block : result.changes->added) root["added"].push_back(name(block));
  root["removed"] = result.changes->removed;
  for (const auto& [block, old] : result.changes->renamed)
    root["renamed"].push_back({{"name", name(block)}, {"was", old}});
  const auto& [moved, added, removed, renamed] = result.changes->pads;
  for (const auto& [key, pads] :
       {std::pair("moved", &moved), {"added", &added}, {"removed", &removed}}) {
    for (const PadChanges::Entry& pad : *pads) root[key].push_back(pad.name);
  }
  for (const PadChanges::Entry& pad : renamed)
    root["renamed"].push_back({{"name", pad.is}, {"was", pad.was}});
}

Json explanations(const Result& result) {
  const DataflowTracer tracer = tracer_for(result);
  const auto figures = macro_figures(result);
  Json list = Json::array();
  for (const int macro : result.explained) {
    Json& entry = list.emplace_back(
        Json{{"name", result.design.blocks[macro].name}, {"dataflow", Json::array()}});
    for (const Dataflow& flow : tracer.of(macro)) {
      entry["dataflow"].push_back({{flow.is_outgoing ? "to" : "from", flow.name},
                                   {"kind", flow.kind_name()},
                                   {"bits", flow.bits},
                                   {"hops", flow.hops}});
    }
    for (const auto& [term, value] : figures[macro]) entry[std::string(term)] = number(value);
  }
  return list;
}

/// What `--from` knows a renamed macro by.
void add_identities(const Design& design, Json& root) {
  if (!design.chip) return;
  for (int macro = 0; const ConnectionSignature& print : connection_signatures(design)) {
    if (const Master* master = design.master_of(macro))
      root["identities"].push_back(
          {{"name", design.blocks[macro].name}, {"master", master->name}, {"nets", print.text()}});
    ++macro;
  }
}

Json document(const Result& result) {
  const Design& design = result.design;
  const Units& units = design.units;
  const Size size = result.extent().size();
  Json root{{"format", result_format},
            {"version", result_version},
            {"design", design.name},
            {"placer", result.outcome.placer},
            {"seed", result.seed},
            {"legal", result.legal()},
            {"optimal", result.outcome.optimal},
            {"width", length(units, size.width)},
            {"height", length(units, size.height)},
            {"area", number(units.area_to_input(result.area()))},
            {"density_percent", rounded(result.density_percent(), 1e4)},
            {"hpwl", rounded(result.wirelength(), 1e6)},
            {"seconds", rounded(result.seconds, 1e3)},
            {"evaluations", result.outcome.evaluations}};
  if (const auto& outline = result.constraints.outline) {
    root["outline"] = {{"x", length(units, outline->left)},
                       {"y", length(units, outline->bottom)},
                       {"width", length(units, outline->width())},
                       {"height", length(units, outline->height())}};
  }

  if (const auto& routing = result.routability) {
    root["peak_congestion"] =
        rounded(routing->peak_wire_density * static_cast<double>(units.steps), 1e4);
    root["mean_congestion"] =
        rounded(routing->mean_wire_density * static_cast<double>(units.steps), 1e4);
    root["largest_dead_pocket"] = rounded(units.area_to_input(routing->largest_pocket), 1e3);
  }
  root.update(estimates(result));
  if (result.cost) root["cost"] = cost_terms(result);
  root["options"] = options_json(result);
  if (result.changes) add_changes(result, root);
  if (result.command == Command::legalize) root["movement"] = length(units, result.movement);

  const auto box_json = [&](Size box) {
    return Json{{"width", length(units, box.width)}, {"height", length(units, box.height)}};
  };
  if (result.outcome.lower_bound)
    root["lower_bound"] = number(units.area_to_input(*result.outcome.lower_bound));
  for (const Size box : result.outcome.optimal_boxes)
    root["optimal_boxes"].push_back(box_json(box));
  if (!result.constraints.bins.empty()) root["bin_count"] = result.placement().bins.size();
  for (const Size box : result.placement().bins) root["bins"].push_back(box_json(box));
  for (const Result& candidate : result.candidates) {
    root["candidates"].push_back(box_json(candidate.extent().size()));
    root["candidates"].back().update(
        {{"density_percent", rounded(candidate.density_percent(), 1e4)},
         {"hpwl", rounded(candidate.wirelength(), 1e6)}});
    root["candidates"].back().update(estimates(candidate));
    if (candidate.cost) root["candidates"].back()["cost"] = cost_terms(candidate);
  }

  root["blocks"] = nullptr;  // there may be millions, so add_blocks() writes them as text
  std::map<CellId, Json> pin_out;
  for (const NumberedPad& pad :
       numbered_pads(design, result.constraints.pin_out, result.placement()))
    pin_out[pad.cell] = {{"number", pad.number}, {"side", ring_side_names[pad.side]}};
  for (const PadPort& port :
       ring_of(design) != nullptr ? std::span(ring_of(design)->ports) : std::span<const PadPort>())
    pin_out[port.pad].emplace("port", design.terminals[port.terminal].name);
  for (const std::vector<CellId>& side : pads_by_side(design, result.placement())) {
    for (const CellId pad : side) {
      const auto& [box, orient, is_placed, bin] = result.placement().cells[pad];
      root["pads"].push_back({{"name", design.cells[pad].name},
                              {"x", length(units, box.left)},
                              {"y", length(units, box.bottom)}});
      root["pads"].back().update(box_json(box.size()));
      root["pads"].back()["orient"] = name_of(orient);
      root["pads"].back().update(pin_out[pad]);
    }
  }
  for (const auto& [terminal, pin] : result.placed_pins())
    root["pins"].push_back(pin_json(design, design.terminals[terminal].name, pin));
  for (const Partition& partition : result.placed_partitions())
    root["partitions"].push_back(partition_json(design, partition));
  for (const DieTrial& trial : result.die_trials) {
    root["dies"].push_back(box_json(trial.die));
    Json& entry = root["dies"].back();
    entry.update({{"utilization", number(rounded(trial.utilization, 100))},
                  {"area", rounded(units.area_to_input(trial.die.area()), 10)},
                  {"cell_density", rounded(trial.cell_density, 1e4)},
                  {"routed_length", rounded(units.to_input(trial.routed_length), 10)},
                  {"overflow", std::llround(trial.overflow)},
                  {"passes", trial.passes}});
    if (trial.wns) entry["wns"] = slack(result, *trial.wns);
  }
  if (result.timing) root["worst_paths"] = worst_paths(result);
  if (!result.explained.empty()) root["explained"] = explanations(result);
  add_identities(design, root);
  root["unplaced"] = result.unplaced();
  root["violations"] = findings(design, result.verdict.violations);
  if (!result.verdict.waived.empty() ||
      std::ranges::count(result.options, "allow", &GivenOption::name) > 0)
    root["waived"] = findings(design, result.verdict.waived);
  root["warnings"] = findings(design, result.verdict.warnings);
  return root;
}

/// LibreLane escapes the brackets of a name again, and nothing else.
std::string without_bracket_escapes(std::string_view name) {
  std::string plain;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const bool is_escape = name[at] == '\\' && at + 1 < name.size();
    if (is_escape && name[++at] != '[' && name[at] != ']') plain += '\\';
    plain += name[at];
  }
  return plain;
}

// A file name need not be UTF-8.
std::string dump(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void add_blocks(const Result& result, Text& text) {
  const Units& units = result.design.units;
  const auto decimal = [&](Coord value) {
    return value % units.steps == 0 ? units.text(value) : dump(length(units, value));
  };
  text.add("[");
  const char* separator = "";
  for (int block = 0; block < result.design.block_count(); ++block) {
    const PlacedBlock& placed = result.placement().blocks[block];
    if (!placed.placed) continue;
    text.add("{}\n    ", std::exchange(separator, ","));
    text.add(R"({{"name":{},"x":{},"y":{},"width":{},"height":{},"orient":"{}")",
             dump(result.design.blocks[block].name), decimal(placed.box.left),
             decimal(placed.box.bottom), decimal(placed.box.width()), decimal(placed.box.height()),
             name_of(placed.orient));
    if (result.placement().has_notch(block)) {
      const Rect notch = result.placement().notch_of(block);
      text.add(R"(,"notch":{{"x":{},"y":{},"width":{},"height":{}}})", decimal(notch.left),
               decimal(notch.bottom), decimal(notch.width()), decimal(notch.height()));
    }
    result.constraints.bins.empty() ? text.add("}}") : text.add(R"(,"bin":{}}})", placed.bin);
  }
  text.add("\n  ]");
}

}  // namespace

std::string to_librelane(const Result& result) {
  const Design& design = result.design;
  Json macros = Json::object();
  for (int block = 0; block < design.block_count(); ++block) {
    const PlacedBlock& placed = result.placement().blocks[block];
    if (!is_to_be_placed(result, block)) continue;
    const std::string name = instance_name(result, block);
    const Master* master = design.master_of(block);
    macros[master != nullptr ? master->name : name]["instances"][without_bracket_escapes(name)] = {
        {"location",
         {length(design.units, placed.box.left), length(design.units, placed.box.bottom)}},
        {"orientation", name_of(placed.orient)}};
  }
  Json config{{"MACROS", macros}};
  if (has_open_ring(design)) {
    constexpr std::array lists{"PAD_WEST", "PAD_SOUTH", "PAD_EAST", "PAD_NORTH"};
    for (int side = 0; const std::vector<CellId>& pads : pads_by_side(design, result.placement())) {
      Json& list = config[lists[side++]] = Json::array();
      for (const CellId pad : pads) list.push_back(name_in_tool(result, design.cells[pad].name));
    }
    config["PAD_EDGE_SPACING"] =
        length(design.units, ring_of(design)->outer.left - result.die().left);
  }
  for (const auto& [rule, origin] : keep_outs_of(result.constraints)) {
    const Rect& box = rule->boxes[0];
    Json corners = Json::array();
    for (const Coord edge : {box.left, box.bottom, box.right, box.top})
      corners.push_back(length(design.units, edge));
    if (!rule->admits_cells) config["FP_OBSTRUCTIONS"].push_back(corners);
    for (const LayerId layer : rule->layers) {
      Json entry = corners;
      entry.insert(entry.begin(), design.chip->library.layers[layer].name);
      config["ROUTING_OBSTRUCTIONS"].push_back(entry);
    }
  }
  return config.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

// One line for each key and each block, so that results can be searched and compared.
std::string to_json(const Result& result) {
  const Json root = document(result);
  Text text;
  const char* separator = "{";
  for (const auto& [key, value] : root.items()) {
    text.add("{}\n  \"{}\": ", std::exchange(separator, ","), key);
    if (!value.is_array() || value.empty()) {
      key == "blocks" ? add_blocks(result, text) : text.add("{}", dump(value));
      continue;
    }
    const char* item_separator = "[";
    for (const Json& item : value)
      text.add("{}\n    {}", std::exchange(item_separator, ","), dump(item));
    text.add("\n  ]");
  }
  text.line("\n}}");
  return text.take();
}

}  // namespace quoin
