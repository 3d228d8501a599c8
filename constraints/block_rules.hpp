// Rules that bind each of their blocks on its own.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "constraints/limits.hpp"
#include "constraints/violation.hpp"

namespace quoin {

using BlockList = std::span<const int>;

/// A placement under inspection, and the list that violations are added to.
struct Inspection {
  const Design& design;
  const Placement& placement;
  std::vector<Violation>& found;

  const Rect& box(int block) const { return placement.blocks[block].box; }
  const std::string& name(int block) const { return design.blocks[block].name; }
  /// Adds "block 'name' `complaint`".
  void report(int block, std::string_view complaint, Coord amount = 0) const;
};

struct Fixed {
  static constexpr std::string_view name = "fixed";
  Point corner;
  Orient orient = Orient::N;
  /// For a soft block, its size as placed. Without it the block may still change shape.
  std::optional<Size> size;

  void impose(BlockList blocks, Limits& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

struct Range {
  static constexpr std::string_view name = "range";
  /// Of the lower left corner.
  Rect corner = Rect::everywhere();

  void impose(BlockList blocks, Limits& limits) const;
  void check(BlockList blocks, const Inspection& inspection) const;
};

}  // namespace quoin
