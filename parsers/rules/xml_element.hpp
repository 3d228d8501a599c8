// One element of a constraint file, with typed attributes. None is ever ignored.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include <pugixml.hpp>

#include "parsers/common/reading.hpp"

namespace quoin {

/// What all elements of a file refer to.
struct XmlContext {
  XmlContext(const Source& text, const Design& circuit, Reading& shared);

  const Source& source;
  const Design& design;
  Reading& reading;
  /// A file that fixes every block would otherwise take quadratic time.
  std::unordered_map<std::string_view, int> block_by_name;
  std::unordered_map<std::string_view, TerminalId> terminal_by_name;
  /// With and without backslashes. It is filled when first needed.
  mutable std::unordered_multimap<std::string, NetId> nets_by_name;
};

/// Names of elements and attributes may be in any case.
class XmlElement {
 public:
  XmlElement(pugi::xml_node node, const XmlContext& context);

  std::string_view name() const { return name_; }
  const Origin& origin() const { return origin_; }
  const Design& design() const { return context_.design; }
  [[noreturn]] void fail(const std::string& cause) const;
  void warn(const std::string& message) const { context_.reading.warn(origin_, message); }

  /// Fails on any attribute but `names` and those allowed before, and on one given twice. With
  /// `blocks`, `masters` is allowed too.
  void allow_only(std::initializer_list<std::string_view> names);
  void allow(std::string_view name) { allowed_.push_back(name); }

  bool has(const char* attribute) const { return !find(attribute).empty(); }
  bool is_true(const char* attribute) const {
    return has(attribute) && choice(attribute, {"false", "true"}) == 1;
  }
  /// These fail if the attribute is missing.
  std::string_view text(const char* attribute) const;
  std::vector<std::string_view> words(const char* attribute) const;
  double number(const char* attribute) const;
  Coord coordinate(const char* attribute) const;
  Coord length(const char* attribute) const;
  /// The index of the attribute's value among `choices`.
  int choice(const char* attribute, std::initializer_list<std::string_view> choices) const;
  Orient orient(std::string_view word) const;
  /// From x, y, width and height. It allows these, and then no attribute that was not allowed
  /// before.
  Rect box();
  /// The blocks that the names and patterns in `blocks` match, and those whose masters `masters`
  /// matches: each once, in the order written.
  std::vector<int> blocks() const;
  /// Those that the names and patterns in another attribute match.
  std::vector<int> blocks(const char* attribute) const;

  /// The same for the terminals in `names`. Those that one pattern matches are in natural order,
  /// and the bits of a range such as `d[7:0]` in its own.
  std::vector<TerminalId> terminals(const char* attribute = "names") const;

  /// And for the pads in `names`.
  std::vector<CellId> pads() const;
  /// The nets in `names`, in any order and perhaps more than once.
  std::vector<NetId> nets() const;

  /// Makes the grid finer if the centres of these blocks could not otherwise be in line.
  void require_whole_centers(std::span<const int> blocks) const;

  /// Fails on loose text.
  std::vector<XmlElement> children() const;
  void require_no_children() const;

 private:
  pugi::xml_attribute find(std::string_view attribute) const;
  /// Whether it matches instances of COVER masters. A rule that says where they go makes macros of
  /// them.
  bool names_covers(std::string_view pattern, bool by_master) const;
  std::vector<int> blocks_named(std::string_view pattern) const;
  std::vector<NetId> nets_named(std::string_view pattern) const;
  std::vector<int> blocks_of_master(std::string_view pattern) const;

  pugi::xml_node node_;
  const XmlContext& context_;
  std::string name_;
  Origin origin_;
  std::vector<std::string_view> allowed_;
};

}  // namespace quoin
