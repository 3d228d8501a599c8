// Rules that a program adds, as the text of a constraint file, so that one reader checks them all.
#pragma once

#include "quoin/quoin.hpp"

namespace quoin {

/// One element, on one line.
std::string rule_text(std::string_view rule, const Arguments& attributes);

/// An option's or attribute's name as the tables have it: `min_channel` is `min-channel`.
std::string dashed(std::string_view name);

}  // namespace quoin
