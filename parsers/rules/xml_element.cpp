#include "parsers/rules/xml_element.hpp"

#include <cmath>
#include <set>
#include <unordered_set>

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/io/lines.hpp"

namespace quoin {
namespace {

/// `d[1:0]` stands for `d[1]` and `d[0]`. Any other word, and a range beyond `most`, for itself.
std::vector<std::string> bits_of_range(std::string_view word, std::size_t most) {
  const std::size_t open = word.rfind('[');
  const std::size_t colon = word.rfind(':');
  if (open >= colon || colon == std::string_view::npos || !word.ends_with(']'))
    return {std::string(word)};
  const std::optional<double> first = parse_number(word.substr(open + 1, colon - open - 1));
  const std::optional<double> last = parse_number(word.substr(colon + 1, word.size() - colon - 2));
  if (!first || !last || std::abs(*last - *first) >= static_cast<double>(most))
    return {std::string(word)};
  std::vector<std::string> bits;
  for (int step = 0; step <= std::abs(*last - *first); ++step)
    bits.push_back(
        fmt::format("{}[{}]", word.substr(0, open), *first + (*last < *first ? -step : step)));
  return bits;
}

template <class Id>
std::vector<Id> named(std::string_view pattern,
                      const std::unordered_map<std::string_view, Id>& by_name) {
  if (const auto exact = by_name.find(pattern); exact != by_name.end()) return {exact->second};
  std::map<Id, std::string_view> names;
  std::vector<Id> found;
  for (const auto& [name, id] : by_name) {
    if (matches_any_spelling(name, pattern)) names.emplace(id, name);
  }
  found.reserve(names.size());
  for (const auto& [id, name] : names) found.push_back(id);
  std::ranges::stable_sort(found, is_naturally_before, [&](Id id) { return names.at(id); });
  return found;
}

template <class Id>
std::vector<Id> matches_of(const XmlElement& element, const std::vector<std::string_view>& words,
                           const std::unordered_map<std::string_view, Id>& by_name,
                           std::string_view kind) {
  std::vector<Id> found;
  std::unordered_set<int> seen;
  for (const std::string_view word : words) {
    for (const std::string& pattern : named(word, by_name).empty()
                                          ? bits_of_range(word, by_name.size())
                                          : std::vector{std::string(word)}) {
      const std::vector<Id> matches = named(pattern, by_name);
      std::ranges::copy_if(matches, std::back_inserter(found),
                           [&](Id id) { return seen.insert(id.index()).second; });
      if (!matches.empty()) continue;
      Suggestion suggestion(pattern);
      for (const auto& [name, id] : std::map(by_name.begin(), by_name.end()))
        suggestion.consider(name);
      element.fail(fmt::format("{} matches no {}{}", quote(pattern), kind, suggestion.text()));
    }
  }
  return found;
}

}  // namespace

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
      origin_(context.source.origin_of(context.source.text().substr(std::clamp<std::ptrdiff_t>(
          node.offset_debug(), 0, std::ssize(context.source.text()))))) {}

pugi::xml_attribute XmlElement::find(std::string_view attribute) const {
  return node_.find_attribute(
      [&](pugi::xml_attribute one) { return same_word(one.name(), attribute); });
}

void XmlElement::fail(const std::string& cause) const {
  throw InputError(origin_, cause);
}

void XmlElement::allow_only(std::initializer_list<std::string_view> names) {
  allowed_.insert(allowed_.begin(), names);
  if (std::ranges::count(allowed_, "blocks") > 0) allowed_.emplace_back("masters");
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

Rect XmlElement::box() {
  allow_only({"x", "y", "width", "height"});
  return Rect::at({coordinate("x"), coordinate("y")}, {length("width"), length("height")});
}

bool XmlElement::names_covers(std::string_view pattern, bool by_master) const {
  const bool places =
      !is_one_of(name(), Halo::name, Orientations::name, Face::name, Apart::name, "supply");
  bool has_match = false;
  for (const CellId id : design().cells.ids()) {
    const Cell& cell = design().cells[id];
    if (!is_cover(design(), id) ||
        !matches_any_spelling(
            by_master ? design().chip->library.masters[cell.master].name : cell.name, pattern))
      continue;
    has_match = true;
    if (places) context_.reading.place_cover(cell.name);
  }
  return has_match;
}

std::vector<int> XmlElement::blocks_named(std::string_view pattern) const {
  // A block that is really called `a*` wins over the pattern, so every block can be named.
  if (const auto named = context_.block_by_name.find(pattern);
      named != context_.block_by_name.end())
    return {named->second};
  std::vector<int> found;
  for (int block = 0; block < design().block_count(); ++block) {
    if (matches_any_spelling(design().blocks[block].name, pattern)) found.push_back(block);
  }
  if (!found.empty() || names_covers(pattern, /*by_master=*/false)) return found;
  Suggestion suggestion(pattern);
  for (const Block& block : design().blocks) suggestion.consider(block.name);
  fail(fmt::format("{} matches no block{}", quote(pattern), suggestion.text()));
}

std::vector<int> XmlElement::blocks_of_master(std::string_view pattern) const {
  std::vector<int> found;
  Suggestion suggestion(pattern);
  for (int block = 0; block < design().block_count(); ++block) {
    const Master* master = design().master_of(block);
    if (master == nullptr) continue;
    matches_any_spelling(master->name, pattern) ? found.push_back(block)
                                                : suggestion.consider(master->name);
  }
  if (found.empty() && !names_covers(pattern, /*by_master=*/true))
    fail(fmt::format("{} matches no macro's master{}", quote(pattern), suggestion.text()));
  return found;
}

std::vector<NetId> XmlElement::nets_named(std::string_view pattern) const {
  const auto& nets = design().nets;
  std::vector<NetId> found;
  if (pattern.find_first_of("*?") != std::string_view::npos) {
    for (const NetId net : nets.ids()) {
      if (matches_any_spelling(nets[net].name, pattern)) found.push_back(net);
    }
    return found;
  }
  auto& by_name = context_.nets_by_name;
  for (const NetId net : by_name.empty() ? nets.ids() : IdRange<NetId>{0}) {
    by_name.emplace(nets[net].name, net);
    if (nets[net].name.find('\\') != std::string::npos)
      by_name.emplace(unescaped(nets[net].name), net);
  }
  for (auto [entry, end] = by_name.equal_range(std::string(pattern)); entry != end; ++entry)
    found.push_back(entry->second);
  return found;
}

std::vector<NetId> XmlElement::nets() const {
  std::vector<NetId> found;
  for (const std::string_view pattern : words("names")) {
    const std::vector<NetId> named = nets_named(pattern);
    found.insert(found.end(), named.begin(), named.end());
    if (!named.empty()) continue;
    Suggestion suggestion(pattern);
    for (const Net& net : design().nets) suggestion.consider(net.name);
    fail(fmt::format("{} matches no net{}", quote(pattern), suggestion.text()));
  }
  return found;
}

std::vector<int> XmlElement::blocks(const char* attribute) const {
  std::set<int> found;
  for (const std::string_view pattern : words(attribute))
    std::ranges::copy(blocks_named(pattern), std::inserter(found, found.end()));
  return {found.begin(), found.end()};
}

std::vector<int> XmlElement::blocks() const {
  std::vector<int> found;
  std::unordered_set<int> seen;
  const auto add = [&](const char* attribute, auto find_blocks) {
    for (const std::string_view pattern : words(attribute))
      std::ranges::copy_if((this->*find_blocks)(pattern), std::back_inserter(found),
                           [&](int block) { return seen.insert(block).second; });
  };
  if (has("blocks") || !has("masters")) add("blocks", &XmlElement::blocks_named);
  if (has("masters")) add("masters", &XmlElement::blocks_of_master);
  return found;
}

std::vector<TerminalId> XmlElement::terminals(const char* attribute) const {
  return matches_of(*this, words(attribute), context_.terminal_by_name, "I/O pin");
}

std::vector<CellId> XmlElement::pads() const {
  std::unordered_map<std::string_view, CellId> by_name;
  for (const Pad& pad :
       ring_of(design()) != nullptr ? std::span(ring_of(design())->pads) : std::span<const Pad>())
    by_name.emplace(design().cells[pad.cell].name, pad.cell);
  return matches_of(*this, words("names"), by_name, "pad");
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
