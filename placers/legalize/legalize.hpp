// Removes overlaps with as little movement as it can, and honours the grid and channel widths.
#pragma once

#include "placers/common/problem.hpp"

namespace quoin {

/// What to do when many blocks find room only far away, which is slow and ruins their wires.
enum class OnJam { go_on, give_up };

/// Slides the blocks apart, and moves those that are then still at fault to the nearest free place.
/// The result may still be illegal, in a tight outline or once `is_late` says so.
Placement legalized(const Problem& problem, const Placement& placement, OnJam on_jam = OnJam::go_on,
                    const std::function<bool()>& is_late = {});

}  // namespace quoin
