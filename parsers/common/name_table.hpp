// From names to the things in a design.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "floorplan/netlist/design.hpp"
#include "parsers/io/source.hpp"

namespace quoin {

/// Keeps views of the names, so whatever holds them must outlive the table.
class NameTable {
 public:
  struct Entry {
    Owner owner;
    int index;
  };

  NameTable() = default;
  explicit NameTable(const Design& design);

  /// Fails if `name`, a view into `source`, is taken.
  void add(const Source& source, std::string_view name, Entry entry);
  const Entry* find(std::string_view name) const;
  /// Also takes a name that differs only in DEF's backslashes, as tools disagree on those, or has
  /// underscores for spaces.
  const Entry* find_any_spelling(std::string_view name);
  /// " (did you mean 'x'?)", or nothing.
  std::string suggestion_for(std::string_view unknown) const;

 private:
  std::unordered_map<std::string_view, Entry> entries_;
  std::unordered_map<std::string, Entry> unescaped_;
};

}  // namespace quoin
