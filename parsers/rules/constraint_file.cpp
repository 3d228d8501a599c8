#include "parsers/rules/constraint_file.hpp"

#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "parsers/rules/chip_rules.hpp"

namespace quoin {
namespace {

void read_outline(XmlElement& element, Circuit& circuit) {
  element.allow_only({"width", "height", "soft"});
  const Rect outline = Rect::at({}, {element.length("width"), element.length("height")});
  if (!element.is_true("soft")) {
    circuit.constraints.outline = outline;
    return;
  }
  Rule& soft_rule = circuit.constraints.rules.emplace_back(Rule{
      Region{{outline}}, std::vector<int>(circuit.design.blocks.size()), true, element.origin()});
  std::iota(soft_rule.blocks.begin(), soft_rule.blocks.end(), 0);
}

void read_aspect(XmlElement& element, Circuit& circuit) {
  element.allow_only({"max", "soft"});
  circuit.constraints.aspect_is_soft = element.is_true("soft");
  if (element.number("max") < 1)
    element.fail("'max' is the longer side over the shorter, so at least 1");
  circuit.constraints.max_aspect = element.number("max");
}

Fixed read_fixed(XmlElement& element) {
  element.allow_only({"x", "y", "orient", "width", "height"});
  Fixed fixed{{element.coordinate("x"), element.coordinate("y")}};
  if (element.has("orient")) fixed.orient = element.orient(element.text("orient"));
  if (element.has("width") || element.has("height")) {
    fixed.size = {element.length("width"), element.length("height")};
  }
  return fixed;
}

Range read_range(XmlElement& element) {
  element.allow_only({"xmin", "xmax", "ymin", "ymax"});
  const auto bound = [&](const char* name, Coord absent) {
    return element.has(name) ? element.coordinate(name) : absent;
  };
  const Range range{{bound("xmin", -unbounded), bound("ymin", -unbounded), bound("xmax", unbounded),
                     bound("ymax", unbounded)}};
  if (range.corner.is_inverted())
    element.fail("the range is empty: a minimum is above its maximum");
  return range;
}

Region read_region(XmlElement& element) {
  return {{element.box()}};
}

Blockage read_blockage(XmlElement& element) {
  if (element.design().chip && !element.design().cells.empty() &&
      !element.design().chip->library.layers.empty())
    element.warn(
        "a blockage binds only macros, and no output carries it; a keep-out also binds cells");
  return {.boxes = {element.box()}, .admits_cells = true};
}

Orientations read_orientations(XmlElement& element) {
  element.allow_only({"allow"});
  Orientations rule;
  for (const std::string_view word : element.words("allow"))
    rule.allowed.insert(element.orient(word));
  return rule;
}

Halo read_halo(XmlElement& element) {
  element.allow_only({"left", "bottom", "right", "top"});
  const auto side = [&](const char* name) { return element.has(name) ? element.length(name) : 0; };
  return {{side("left"), side("bottom"), side("right"), side("top")}};
}

Boundary read_boundary(XmlElement& element) {
  element.allow_only({"side"});
  constexpr std::array<unsigned, 9> sides{no_side,
                                          left_side,
                                          right_side,
                                          bottom_side,
                                          top_side,
                                          top_side | left_side,
                                          top_side | right_side,
                                          bottom_side | left_side,
                                          bottom_side | right_side};
  return {sides.at(element.choice("side", {"any", "left", "right", "bottom", "top", "top-left",
                                           "top-right", "bottom-left", "bottom-right"}))};
}

Align read_align(XmlElement& element) {
  element.allow_only({"edge"});
  const int edge =
      element.choice("edge", {"left", "center-x", "right", "bottom", "center-y", "top"});
  const Align align{both_axes.at(edge / 3), static_cast<Mark>(edge % 3)};
  if (align.mark == Mark::center) element.require_whole_centers(element.blocks());
  return align;
}

template <class Kind>
Kind read_plain(XmlElement& element) {
  element.allow_only({});
  return {};
}

Distance read_distance(XmlElement& element) {
  element.allow_only({"max"});
  if (element.blocks().size() < 2) element.fail("<distance> needs at least two blocks");
  return {element.length("max")};
}

void read_apart(XmlElement& element, Circuit& circuit) {
  element.allow_only({"first", "second", "min", "soft"});
  const Apart apart{element.length("min")};
  const std::vector<int> firsts = element.blocks("first");
  const std::vector<int> seconds = element.blocks("second");
  if (firsts.size() == 1 && firsts == seconds) element.fail("<apart> needs two different blocks");
  for (const int first : firsts) {
    // A pair that both lists have counts once.
    const bool is_in_both = std::ranges::binary_search(seconds, first);
    std::vector blocks{first};
    std::ranges::copy_if(seconds, std::back_inserter(blocks), [&](int other) {
      return other > first || !is_in_both || !std::ranges::binary_search(firsts, other);
    });
    if (blocks.size() > 1)
      circuit.constraints.rules.push_back(
          {apart, std::move(blocks), element.is_true("soft"), element.origin()});
  }
}

void read_l_shape(XmlElement& element, Circuit& circuit) {
  element.allow_only({"blocks"});
  if (circuit.design.chip) element.fail("neither macros nor partitions can take an L shape");
  std::vector<int> blocks = element.blocks();
  std::erase_if(blocks, [&](int block) { return !circuit.design.blocks[block].soft; });
  if (blocks.empty()) element.fail("<l-shape> names no soft block");
  circuit.constraints.l_shaped_blocks.insert(blocks.begin(), blocks.end());
}

void read_symmetry(XmlElement& element, Circuit& circuit) {
  element.allow_only({"axis", "soft"});
  Symmetry symmetry{both_axes.at(element.choice("axis", {"vertical", "horizontal"}))};
  std::vector<int> blocks;
  for (XmlElement& child : element.children()) {
    const bool is_pair = child.name() == "pair";
    if (!is_pair && child.name() != "self")
      child.fail(fmt::format("<symmetry> holds <pair> and <self>, not {}{}", quote(child.name()),
                             did_you_mean(child.name(), std::array{"pair", "self"})));
    child.allow_only({"blocks"});
    child.require_no_children();
    const std::vector<int> named = child.blocks();
    if (is_pair && named.size() != 2)
      child.fail(fmt::format("<pair> needs two blocks, but names {}", named.size()));
    for (const int block : named) {
      if (std::ranges::count(blocks, block) > 0)
        child.fail(quote(circuit.design.blocks[block].name) + " is in this symmetry twice");
      blocks.insert(blocks.end(), is_pair ? 1 : 2, block);
    }
  }
  if (blocks.empty()) element.fail("<symmetry> needs a <pair> or a <self>");
  for (std::size_t first = 0; first < blocks.size(); first += 2) {
    const Block& a = circuit.design.blocks[blocks[first]];
    const Block& b = circuit.design.blocks[blocks[first + 1]];
    symmetry.are_alike.push_back(a.soft == b.soft &&
                                 (a.size == b.size || a.size == b.size.turned()));
  }
  element.require_whole_centers(blocks);
  circuit.constraints.rules.push_back(
      {std::move(symmetry), std::move(blocks), element.is_true("soft"), element.origin()});
}

void read_array(XmlElement& element, Circuit& circuit) {
  element.allow_only({"blocks", "rows", "columns", "soft"});
  std::vector<int> blocks = element.blocks();
  std::ranges::stable_sort(blocks, is_naturally_before, [&](int block) -> std::string_view {
    return circuit.design.blocks[block].name;
  });
  const auto count = static_cast<double>(blocks.size());
  const auto lines = [&](const char* name) {
    const double value = element.number(name);
    if (value < 1 || value != std::floor(value))
      element.fail(fmt::format("'{}' must be a whole number from 1 up", name));
    return value;
  };
  const double columns = element.has("columns") || !element.has("rows")
                             ? lines("columns")
                             : std::ceil(count / lines("rows"));
  const double rows = element.has("rows") ? lines("rows") : std::ceil(count / columns);
  if (rows * columns != count)
    element.fail(fmt::format("{} rows of {} hold {} blocks, but the rule names {}", rows, columns,
                             rows * columns, count));
  circuit.constraints.rules.push_back({ArrayRule{static_cast<int>(columns)}, std::move(blocks),
                                       element.is_true("soft"), element.origin()});
}

void read_net_weight(XmlElement& element, Circuit& circuit) {
  element.allow_only({"names", "weight"});
  const double weight = element.number("weight");
  if (!is_net_weight(weight))
    element.fail(fmt::format("'weight' must be from 0 to {}", max_net_weight));
  for (const NetId net : element.nets()) {
    circuit.design.nets[net].weight = weight;
    circuit.design.nets[net].emphasis = 1;
  }
}

/// Reads what all rules on blocks have in common, and leaves the rest to `ReadKind`.
template <auto ReadKind, bool HasBlocks = true>
void read_rule(XmlElement& element, Circuit& circuit) {
  if (HasBlocks) element.allow("blocks");
  element.allow("soft");
  RuleKind kind = ReadKind(element);

  circuit.constraints.rules.push_back({std::move(kind),
                                       HasBlocks ? element.blocks() : std::vector<int>{},
                                       element.is_true("soft"), element.origin()});
}

void read_fixed_rule(XmlElement& element, Circuit& circuit) {
  element.allow("outside-core");
  read_rule<read_fixed>(element, circuit);
  if (element.is_true("outside-core"))
    allow_outside_core(element, circuit.constraints.rules.back(), circuit);
}

struct ElementReader {
  std::string_view name;
  void (*read)(XmlElement&, Circuit&);
};

constexpr std::array element_readers{
    ElementReader{"outline", read_outline},
    ElementReader{"aspect", read_aspect},
    ElementReader{Fixed::name, read_fixed_rule},
    ElementReader{Range::name, read_rule<read_range>},
    ElementReader{Region::name, read_rule<read_region>},
    ElementReader{Blockage::name, read_rule<read_blockage, false>},
    ElementReader{Orientations::name, read_rule<read_orientations>},
    ElementReader{Halo::name, read_rule<read_halo>},
    ElementReader{Boundary::name, read_rule<read_boundary>},
    ElementReader{Align::name, read_rule<read_align>},
    ElementReader{Cluster::name, read_rule<read_plain<Cluster>>},
    ElementReader{SameShape::name, read_rule<read_plain<SameShape>>},
    ElementReader{Symmetry::name, read_symmetry},
    ElementReader{Distance::name, read_rule<read_distance>},
    ElementReader{Apart::name, read_apart},
    ElementReader{ArrayRule::name, read_array},
    ElementReader{"l-shape", read_l_shape},
    ElementReader{"net", read_net_weight},
    ElementReader{"pins", read_pins_rule},
    ElementReader{"no-pins", read_no_pins_rule},
    ElementReader{"pin-group", read_pin_group_rule},
    ElementReader{"mirror-pins", read_mirror_pins_rule},
    ElementReader{"pads", read_pads_rule},
    ElementReader{"supply", read_supply_rule},
    ElementReader{KeepOut::name, read_keep_out_rule},
    ElementReader{Fence::name, read_fence_rule},
    ElementReader{Face::name, read_face_rule},
};

void read_element(XmlElement& element, Circuit& circuit) {
  const auto* const reader =
      std::ranges::find(element_readers, element.name(), &ElementReader::name);
  if (reader == element_readers.end()) {
    Suggestion suggestion(element.name());
    for (const ElementReader& known : element_readers) suggestion.consider(known.name);
    element.fail(fmt::format("there is no rule {}{}", quote(element.name()), suggestion.text()));
  }
  reader->read(element, circuit);
  if (element.name() != Symmetry::name) element.require_no_children();
}

}  // namespace

void read_constraint_file(const Source& source, Circuit& circuit, Reading& reading) {
  pugi::xml_document document;
  const std::string_view text = source.text();
  const auto parsed = document.load_buffer(text.data(), text.size());
  if (!parsed) {
    source.fail(text.substr(std::min<std::size_t>(parsed.offset, text.size())),
                fmt::format("not valid XML: {}", parsed.description()));
  }
  const XmlContext context(source, circuit.design, reading);
  for (const pugi::xml_node node : document.children()) {
    XmlElement root(node, context);
    if (root.name() != "constraints") root.fail("the outermost element must be <constraints>");
    root.allow_only({"version"});
    if (root.has("version") && root.number("version") != constraint_version) {
      root.fail(fmt::format("the file has format version {}, but this Quoin reads version {}",
                            root.text("version"), constraint_version));
    }
    for (XmlElement& element : root.children()) read_element(element, circuit);
  }
}

}  // namespace quoin
