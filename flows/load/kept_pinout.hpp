// What `--from` keeps of a pad ring.
#pragma once

#include "flows/model/result.hpp"

namespace quoin {

/// From the earlier die's edge to its pads. Nothing if it had none.
std::optional<Coord> earlier_pad_offset(const Design& design, const EarlierPlacement& earlier);

/// Adds the rules that hold each earlier pad to its side and its order, with its number and home.
void keep_pinout(const Design& design, const EarlierPlacement& earlier, const Origin& origin,
                 Constraints& constraints);

/// How the pads of `after` differ from those of `before`.
PadChanges pad_changes(const Design& design, std::span<const EarlierPad> before,
                       std::span<const EarlierPad> after);

/// The pads of a result, as a later run would read them.
std::vector<EarlierPad> pads_of(const Result& result);

}  // namespace quoin
