#include "parsers/constraint_file.hpp"

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "parsers/xml_element.hpp"

namespace quoin {
namespace {

void read_outline(XmlElement& element, Circuit& circuit) {
  element.allow_only({"width", "height"});
  circuit.constraints.outline = Rect::at({}, {element.length("width"), element.length("height")});
}

void read_aspect(XmlElement& element, Circuit& circuit) {
  element.allow_only({"max"});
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

Rect read_box(XmlElement& element) {
  element.allow_only({"x", "y", "width", "height"});
  return Rect::at({element.coordinate("x"), element.coordinate("y")},
                  {element.length("width"), element.length("height")});
}

Region read_region(XmlElement& element) {
  return {{read_box(element)}};
}

Blockage read_blockage(XmlElement& element) {
  return {{read_box(element)}};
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

/// Reads what all rules on blocks have in common, and leaves the rest to `ReadKind`.
template <auto ReadKind, bool HasBlocks = true>
void read_rule(XmlElement& element, Circuit& circuit) {
  if (HasBlocks) element.allow("blocks");
  element.allow("soft");
  RuleKind kind = ReadKind(element);
  const bool soft = element.has("soft") && element.choice("soft", {"false", "true"}) == 1;
  circuit.constraints.rules.push_back(
      {std::move(kind), HasBlocks ? element.blocks() : std::vector<int>{}, soft, element.origin()});
}

struct ElementReader {
  std::string_view name;
  void (*read)(XmlElement&, Circuit&);
};

constexpr std::array element_readers{
    ElementReader{"outline", read_outline},
    ElementReader{"aspect", read_aspect},
    ElementReader{Fixed::name, read_rule<read_fixed>},
    ElementReader{Range::name, read_rule<read_range>},
    ElementReader{Region::name, read_rule<read_region>},
    ElementReader{Blockage::name, read_rule<read_blockage, false>},
    ElementReader{Orientations::name, read_rule<read_orientations>},
    ElementReader{Halo::name, read_rule<read_halo>},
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
  for (const XmlElement& child : element.children()) {
    child.fail(fmt::format("<{}> cannot be inside <{}>", child.name(), element.name()));
  }
}

}  // namespace

void read_constraint_file(const Source& source, Circuit& circuit, Reading& reading) {
  pugi::xml_document document;
  const std::string_view text = source.text();
  const auto parsed =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) {
    source.fail(text.substr(std::min<std::size_t>(parsed.offset, text.size())),
                fmt::format("not valid XML: {}", parsed.description()));
  }
  for (const pugi::xml_node node : document.children()) {
    XmlElement root(node, source, circuit.design, reading);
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
