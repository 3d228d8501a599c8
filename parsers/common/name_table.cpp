#include "parsers/common/name_table.hpp"

#include <fmt/format.h>

#include "floorplan/support/names.hpp"

namespace quoin {

NameTable::NameTable(const Design& design) {
  for (int block = 0; block < design.block_count(); ++block) {
    entries_.emplace(design.blocks[block].name, Entry{Owner::block, block});
  }
  for (const TerminalId terminal : design.terminals.ids())
    entries_.emplace(design.terminals[terminal].name, Entry{Owner::terminal, terminal.index()});
  for (const CellId cell : design.cells.ids())
    entries_.emplace(design.cells[cell].name, Entry{Owner::cell, cell.index()});
}

void NameTable::add(const Source& source, std::string_view name, Entry entry) {
  const auto [at, is_new] = entries_.emplace(name, entry);
  if (is_new) return;
  source.fail(name, fmt::format("{} is already defined on line {}", quote(name),
                                source.origin_of(at->first).line));
}

const NameTable::Entry* NameTable::find(std::string_view name) const {
  const auto at = entries_.find(name);
  return at == entries_.end() ? nullptr : &at->second;
}

const NameTable::Entry* NameTable::find_any_spelling(std::string_view name) {
  if (const Entry* exact = find(name)) return exact;
  if (unescaped_.empty()) {
    for (const auto& [known, entry] : entries_) {
      unescaped_.emplace(unescaped(known), entry);
      unescaped_.emplace(as_one_word(std::string(known)), entry);
    }
  }
  auto at = unescaped_.find(std::string(name));
  if (at == unescaped_.end()) at = unescaped_.find(unescaped(name));
  return at == unescaped_.end() ? nullptr : &at->second;
}

std::string NameTable::suggestion_for(std::string_view unknown) const {
  Suggestion suggestion(unknown);
  for (const auto& entry : entries_) suggestion.consider(entry.first);
  return suggestion.text();
}

}  // namespace quoin
