// The viewer, for the commands that show more than one result in it.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

struct TextTable {
  std::string title;
  /// The first is the heading.
  std::vector<std::vector<std::string>> rows;

  /// In columns, for a terminal.
  std::string text() const;
};

struct PageExtras {
  /// For the pictures of the result's candidates.
  std::vector<std::string> captions;
  std::vector<TextTable> tables;
  /// The second picture shows the way that each block has come from the first.
  bool shows_moves = false;
  /// For the editor, which needs its server: the blocks that start out locked.
  std::optional<std::vector<int>> locked;
};

std::string to_page(const Result& result, const PageExtras& extras);

/// As JSON, what a page has of one placement of its design.
std::string to_page_plan(const Result& result);

}  // namespace quoin
