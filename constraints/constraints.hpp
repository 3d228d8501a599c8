// Everything that a placement must obey, as the user stated it.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "constraints/block_rules.hpp"

namespace quoin {

/// Each kind has a `name`, an `impose` for the placers and a `check` for the checker.
using RuleKind = std::variant<Fixed, Range>;

struct Rule {
  RuleKind kind;
  std::vector<int> blocks;
  /// A soft rule is a wish: breaking it is reported, but is not illegal.
  bool soft = false;
  Origin origin;

  std::string_view name() const {
    return std::visit([](const auto& rule) { return rule.name; }, kind);
  }
};

struct Constraints {
  std::optional<Rect> outline;
  /// A fixed width under a free height.
  std::optional<Coord> strip_width;
  /// Of the bounding box: the longer side over the shorter.
  std::optional<double> max_aspect;
  /// Whether quarter turns are allowed.
  bool rotate = true;
  std::vector<Rule> rules;

  /// What all blocks must stay inside. Open to the right and the top unless something bounds it.
  Rect frame() const {
    return outline.value_or(Rect{0, 0, strip_width.value_or(unbounded), unbounded});
  }
};

}  // namespace quoin
