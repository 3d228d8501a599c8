#include "parsers/rules/chip_rules.hpp"

#include <fmt/format.h>

#include "floorplan/chip/supplies.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/support/names.hpp"
#include "floorplan/technology/macro_pins.hpp"

namespace quoin {
namespace {

LayerId routing_layer(const XmlElement& element, std::string_view name) {
  const Library none;
  const Library& library = element.design().chip ? element.design().chip->library : none;
  Suggestion suggestion(name);
  for (const LayerId layer : library.layers.ids()) {
    if (library.layers[layer].name == name) return layer;
    suggestion.consider(library.layers[layer].name);
  }
  element.fail(fmt::format("{} is no routing layer of the LEF{}", quote(name), suggestion.text()));
}

EdgeSpan read_edge_span(const XmlElement& element) {
  constexpr std::array sides{left_side, right_side, bottom_side, top_side};
  EdgeSpan span{sides.at(element.choice("side", {"left", "right", "bottom", "top"}))};
  if (element.has("from")) span.from = element.coordinate("from");
  if (element.has("to")) span.to = element.coordinate("to");
  if (span.from > span.to) element.fail("the span is empty: 'from' is above 'to'");
  return span;
}

/// On a chip, the part of it that is on the die.
Rect box_on_die(XmlElement& element) {
  const Rect box = element.box();
  if (!box.has_area()) element.fail(fmt::format("<{}> has no area", element.name()));
  const auto& chip = element.design().chip;
  if (!chip || !chip->floor.die.has_area()) return box;
  if (!overlap(box, chip->floor.die))
    element.fail(fmt::format("<{}> lies outside the die", element.name()));
  return intersection(box, chip->floor.die);
}

struct Instances {
  std::vector<int> blocks;
  std::vector<CellId> cells;
};

/// Those that may move.
Instances instances_of(const XmlElement& element) {
  const Design& design = element.design();
  std::set<int> blocks;
  std::set<CellId> cells;
  for (const std::string_view pattern : element.words("instances")) {
    bool has_match = false;
    const auto takes = [&](const auto& instance) {
      const bool matches = matches_any_spelling(instance.name, pattern);
      has_match = has_match || matches;
      return matches && !instance.fixed;
    };
    for (int block = 0; block < design.block_count(); ++block) {
      if (takes(design.blocks[block])) blocks.insert(block);
    }
    for (const CellId cell : design.cells.ids()) {
      if (takes(design.cells[cell])) cells.insert(cell);
    }
    if (!has_match) element.fail(quote(pattern) + " matches no instance");
  }
  return {{blocks.begin(), blocks.end()}, {cells.begin(), cells.end()}};
}

void require_apart(const XmlElement& element, const CellRegion& own, const CellRegion& other) {
  const std::string name =
      other.rule ? "the fence at " + other.rule->text() : "a region of the DEF";
  for (const CellId cell : other.cells) {
    if (std::ranges::binary_search(own.cells, cell))
      element.fail(
          fmt::format("{} is already in {}", quote(element.design().cells[cell].name), name));
  }
  for (const Rect& box : other.boxes) {
    if (overlap(box, own.boxes[0])) element.fail("this fence overlaps " + name);
  }
}

}  // namespace

void read_no_pins_rule(XmlElement& element, Circuit& circuit) {
  element.allow_only({"side", "from", "to"});
  circuit.constraints.pin_rules.push_back(
      {.span = read_edge_span(element), .origin = element.origin()});
}

void read_pins_rule(XmlElement& element, Circuit& circuit) {
  element.allow_only({"names", "side", "from", "to", "ordered", "layer", "pitch", "spread"});
  PinRule rule{read_edge_span(element), element.terminals(), element.is_true("ordered"),
               element.origin()};
  if (element.has("layer")) {
    rule.layer = routing_layer(element, element.text("layer"));
    if (circuit.design.chip->library.layers[rule.layer].axis != rule.span.along())
      element.fail(
          fmt::format("the wires of {} run along this side; pins need a layer that crosses it",
                      quote(element.text("layer"))));
  }
  if (element.has("pitch")) rule.pitch = element.length("pitch");
  rule.is_spread = element.is_true("spread");
  if (rule.is_spread && element.has("pitch"))
    element.fail("'pitch' and 'spread' each set how far apart the pins are; give one");
  circuit.constraints.pin_rules.push_back(std::move(rule));
}

void read_pin_group_rule(XmlElement& element, Circuit& circuit) {
  element.allow_only({"names", "ordered"});
  circuit.constraints.pin_groups.push_back(
      {element.terminals(), element.is_true("ordered"), element.origin()});
}

void read_mirror_pins_rule(XmlElement& element, Circuit& circuit) {
  element.allow_only({"first", "second"});
  MirroredPins rule{element.terminals("first"), element.terminals("second"), element.origin()};
  if (rule.first.size() != rule.second.size())
    element.fail(fmt::format("'first' has {} pins and 'second' has {}, so they make no pairs",
                             rule.first.size(), rule.second.size()));
  circuit.constraints.mirrored_pins.push_back(std::move(rule));
}

void read_pads_rule(XmlElement& element, Circuit& circuit) {
  element.allow_only({"names", "side", "from", "to", "ordered", "together"});
  const bool is_together = element.is_true("together");
  const bool has_side =
      !is_together || element.has("side") || element.has("from") || element.has("to");
  circuit.constraints.pad_rules.push_back({has_side ? read_edge_span(element) : EdgeSpan{no_side},
                                           element.pads(), element.is_true("ordered"),
                                           element.origin(), is_together});
}

void allow_outside_core(const XmlElement& element, const Rule& rule, Circuit& circuit) {
  Design& design = circuit.design;
  if (!design.chip) element.fail("'outside-core' needs a DEF or a netlist");
  if (rule.soft) element.fail("a place outside the core cannot be soft");
  const auto& fixed = std::get<Fixed>(rule.kind);
  const Rect core = circuit.constraints.frame();
  for (const int index : rule.blocks) {
    Block& block = design.blocks[index];
    const Master* master = design.master_of(index);
    if (master == nullptr) element.fail("only a macro can lie outside the core");
    const Rect box = Rect::at(fixed.corner, oriented(block.size, fixed.orient));
    block.is_outside_core = !core.contains(box);
    if (!box.contains(core) || !block.outline.empty()) continue;
    // A seal ring is as large as the die, and is only where its metal is.
    std::vector<Rect> metal;
    for (const MasterMetal& shape : master->metal()) metal.push_back(shape.box);
    if (metal.empty())
      element.fail(quote(block.name) +
                   " surrounds the core, so its LEF must show where its metal is");
    block.outline = united(metal);
    block.is_overlay = true;
  }
}

void read_supply_rule(XmlElement& element, Circuit& circuit) {
  element.allow_only({"blocks", "pins", "net"});
  const std::vector<int> blocks = element.blocks();
  for (const std::string_view pattern : element.words("pins")) {
    bool has_match = blocks.empty();
    Suggestion suggestion(pattern);
    for (const int block : blocks) {
      const Master* master = circuit.design.master_of(block);
      for (const MasterPinId pin :
           master != nullptr ? master->pins.ids() : IdRange<MasterPinId>{0}) {
        const MasterPin& own = master->pins[pin];
        if (own.use != PinUse::supply) continue;
        suggestion.consider(own.name);
        if (!matches_pattern(own.name, pattern)) continue;
        has_match = true;
        SupplyConnection& connection = connection_of(circuit.design.blocks[block].supplies, pin);
        if (!element.has("net")) {
          connection.is_wired_by_hand = true;
        } else if (connection.net.empty() || connection.net == element.text("net")) {
          connection.net = element.text("net");
        } else {
          element.fail(fmt::format("pin {} of {} is on net {} already", quote(own.name),
                                   quote(circuit.design.blocks[block].name),
                                   quote(connection.net)));
        }
      }
    }
    if (!has_match)
      element.fail(fmt::format("{} matches no supply pin of these blocks{}", quote(pattern),
                               suggestion.text()));
  }
}

void read_keep_out_rule(XmlElement& element, Circuit& circuit) {
  element.allow("layers");
  element.allow("density");
  KeepOut rule{{{box_on_die(element)}, "a keep-out"}};
  for (const std::string_view name :
       element.has("layers") ? element.words("layers") : std::vector<std::string_view>())
    rule.layers.push_back(routing_layer(element, name));
  if (element.has("density")) rule.density = element.number("density");
  if (rule.density < 0 || rule.density > 1) element.fail("'density' must be from 0 to 1");
  rule.admits_cells = rule.density > 0;
  circuit.constraints.rules.push_back({.kind = std::move(rule), .origin = element.origin()});
}

void read_fence_rule(XmlElement& element, Circuit& circuit) {
  element.allow("instances");
  const std::vector boxes{box_on_die(element)};
  auto [blocks, cells] = instances_of(element);
  CellRegion own{boxes, true, std::move(cells), element.origin()};
  std::vector<CellRegion>& regions = circuit.constraints.cell_regions;
  // A DEF that was written under this rule has the fence already.
  std::erase_if(regions,
                [&](const CellRegion& other) { return !other.rule && other.boxes == boxes; });
  for (const CellRegion& other : regions) require_apart(element, own, other);
  regions.push_back(std::move(own));
  circuit.constraints.rules.push_back(
      {Fence{{boxes, true}}, std::move(blocks), false, element.origin()});
}

void read_face_rule(XmlElement& element, Circuit& circuit) {
  element.allow_only({"blocks", "toward", "soft"});
  constexpr int core = 4;
  const int toward = element.choice("toward", {"left", "bottom", "right", "top", "core"});
  std::map<int, std::vector<int>> by_pin_side;
  for (const int block : element.blocks()) {
    const Master* master = circuit.design.master_of(block);
    const std::optional<int> side = master != nullptr ? pin_side_of(*master) : std::nullopt;
    if (!side)
      element.fail(quote(circuit.design.blocks[block].name) +
                   " has no signal pins along its sides");
    by_pin_side[*side].push_back(block);
  }
  for (auto& [side, blocks] : by_pin_side)
    circuit.constraints.rules.push_back(
        {Face{toward == core ? std::nullopt : std::optional(toward), side}, std::move(blocks),
         element.is_true("soft"), element.origin()});
}

}  // namespace quoin
