// Changes to the text of a DEF.
#pragma once

#include <fmt/format.h>

#include "flows/model/result.hpp"
#include "parsers/lefdef/def.hpp"

namespace quoin {

struct DefEdit {
  /// A view into the file. An empty one is a place to insert at.
  std::string_view old_text;
  std::string new_text;
};

inline std::string def_point(Point point) {
  return fmt::format("( {} {} )", point.x, point.y);
}

/// In the file's own encoding.
std::string edited(const Source& source, std::vector<DefEdit> edits);

/// Gives a cell this status, such as "FIXED ( 0 0 ) N".
DefEdit cell_edit(const Result& result, CellId cell, const std::string& status);
/// Gives an unplaced pin these options, for any shape that it has.
void add_pin_edits(const def::IoPin& pin, const std::string& options, std::vector<DefEdit>& edits);
/// A new section goes before the first of `followers` that the file has.
void add_entries(const DefOriginal& def, std::string_view name,
                 const std::vector<std::string>& entries,
                 std::initializer_list<std::string_view> followers, std::vector<DefEdit>& edits);

/// Blockages and cut rows for the keep-outs, and regions and groups for the fences.
void add_floor_objects(const Result& result, std::vector<DefEdit>& edits);

}  // namespace quoin
