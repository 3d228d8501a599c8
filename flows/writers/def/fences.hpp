// The regions that a result hands over: those of its partitions, or of its fence rules.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

struct WrittenFence {
  std::string name;
  Rect box;
  std::vector<int> macros;
  std::vector<CellId> cells;
  /// Null unless the DEF has this region already. Then these are the members that it has there.
  const std::set<std::string_view>* known_members = nullptr;

  std::vector<std::string_view> member_names(const Design& design) const;
};

std::vector<WrittenFence> fences_of(const Result& result);

}  // namespace quoin
