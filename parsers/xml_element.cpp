#include "parsers/xml_element.hpp"

#include <set>
#include <unordered_set>

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "parsers/lines.hpp"

namespace quoin {

XmlContext::XmlContext(const Source& text, const Design& circuit, Reading& shared)
    : source(text), design(circuit), reading(shared) {
  for (int block = 0; block < design.block_count(); ++block)
    block_by_name.emplace(design.blocks[block].name, block);
  for (const TerminalId terminal : design.terminals.ids())
    terminal_by_name.emplace(design.terminals[terminal].name, terminal);
}

XmlElement::XmlElement(pugi::xml_node node, const XmlContext& context)
    : node_(node),
      context_(context),
      name_(lower_cased(node.name())),
      origin_(context.source.origin_of(
          context.source.text().substr(std::max<std::ptrdiff_t>(node.offset_debug(), 0)))) {}

pugi::xml_attribute XmlElement::find(std::string_view attribute) const {
  return node_.find_attribute(
      [&](pugi::xml_attribute one) { return same_word(one.name(), attribute); });
}

void XmlElement::fail(const std::string& cause) const {
  throw InputError(origin_, cause);
}

void XmlElement::allow_only(std::initializer_list<std::string_view> names) {
  allowed_.insert(allowed_.begin(), names);
  std::set<std::string> seen;
  for (const pugi::xml_attribute attribute : node_.attributes()) {
    const std::string key = lower_cased(attribute.name());
    if (std::ranges::count(allowed_, key) == 0) {
      fail(fmt::format("<{}> has no attribute {}{}; it takes {}", name(), quote(key),
                       did_you_mean(key, allowed_), fmt::join(allowed_, ", ")));
    }
    if (!seen.insert(key).second) fail(fmt::format("<{}> has {} twice", name(), quote(key)));
  }
}

std::string_view XmlElement::text(const char* attribute) const {
  const std::vector<std::string_view> all = words(attribute);
  return {all.front().data(), all.back().data() + all.back().size()};
}

std::vector<std::string_view> XmlElement::words(const char* attribute) const {
  std::vector<std::string_view> all;
  split_words(find(attribute).value(), "", all);
  if (all.empty()) fail(fmt::format("<{}> needs a value for '{}'", name(), attribute));
  return all;
}

double XmlElement::number(const char* attribute) const {
  const auto value = parse_number(text(attribute));
  if (!value) fail(fmt::format("'{}' must be a number, not {}", attribute, quote(text(attribute))));
  return *value;
}

Coord XmlElement::coordinate(const char* attribute) const {
  return context_.reading.scale(number(attribute), origin_, attribute);
}

Coord XmlElement::length(const char* attribute) const {
  if (number(attribute) < 0)
    fail(fmt::format("'{}' is {}, but cannot be negative", attribute, text(attribute)));
  return coordinate(attribute);
}

int XmlElement::choice(const char* attribute,
                       std::initializer_list<std::string_view> choices) const {
  const std::string_view value = text(attribute);
  const auto* const at =
      std::ranges::find_if(choices, [&](auto word) { return same_word(word, value); });
  if (at == choices.end()) {
    fail(fmt::format("'{}' cannot be {}{}; it takes {}", attribute, quote(value),
                     did_you_mean(value, choices), fmt::join(choices, ", ")));
  }
  return static_cast<int>(at - choices.begin());
}

Orient XmlElement::orient(std::string_view word) const {
  const auto named = orient_named(word);
  if (!named) fail(quote(word) + " is not one of the orientations N, S, E, W, FN, FS, FE, FW");
  return *named;
}

std::vector<int> XmlElement::blocks() const {
  const Design& design = context_.design;
  std::vector<int> found;
  std::unordered_set<int> seen;
  const auto add = [&](int block) {
    if (seen.insert(block).second) found.push_back(block);
  };
  for (const std::string_view pattern : words("blocks")) {
    // A block that is really called `a*` wins over the pattern, so every block can be named.
    if (const auto named = context_.block_by_name.find(pattern);
        named != context_.block_by_name.end()) {
      add(named->second);
      continue;
    }
    bool has_match = false;
    for (int block = 0; block < design.block_count(); ++block) {
      if (!matches_any_spelling(design.blocks[block].name, pattern)) continue;
      has_match = true;
      add(block);
    }
    if (has_match) continue;
    Suggestion suggestion(pattern);
    for (const Block& block : design.blocks) suggestion.consider(block.name);
    fail(fmt::format("{} matches no block{}", quote(pattern), suggestion.text()));
  }
  return found;
}

std::vector<TerminalId> XmlElement::terminals() const {
  const auto& all = context_.design.terminals;
  std::vector<TerminalId> found;
  std::unordered_set<int> seen;
  for (const std::string_view pattern : words("names")) {
    std::vector<TerminalId> matches;
    if (const auto named = context_.terminal_by_name.find(pattern);
        named != context_.terminal_by_name.end()) {
      matches = {named->second};
    } else {
      for (const TerminalId terminal : all.ids()) {
        if (matches_any_spelling(all[terminal].name, pattern)) matches.push_back(terminal);
      }
    }
    if (matches.empty()) {
      Suggestion suggestion(pattern);
      for (const Terminal& terminal : all) suggestion.consider(terminal.name);
      fail(fmt::format("{} matches no I/O pin{}", quote(pattern), suggestion.text()));
    }
    std::ranges::stable_sort(
        matches, is_naturally_before,
        [&](TerminalId terminal) -> std::string_view { return all[terminal].name; });
    for (const TerminalId terminal : matches) {
      if (seen.insert(terminal.index()).second) found.push_back(terminal);
    }
  }
  return found;
}

void XmlElement::require_whole_centers(std::span<const int> blocks) const {
  const auto is_odd = [&](int block) {
    const Block& own = context_.design.blocks[block];
    return !own.soft && (own.size.width | own.size.height) % 2 != 0;
  };
  if (std::ranges::any_of(blocks, is_odd)) context_.reading.halve_steps();
}

std::vector<XmlElement> XmlElement::children() const {
  std::vector<XmlElement> all;
  for (const pugi::xml_node child : node_.children()) {
    all.emplace_back(child, context_);
    if (child.type() != pugi::node_element)
      all.back().fail(fmt::format("unexpected text inside <{}>", name()));
  }
  return all;
}

void XmlElement::require_no_children() const {
  for (const XmlElement& child : children())
    child.fail(fmt::format("<{}> cannot be inside <{}>", child.name(), name()));
}

}  // namespace quoin
