#include "constraints/check/chip_warnings.hpp"

#include <fmt/format.h>

#include "constraints/check/channels.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/technology/macro_pins.hpp"
#include "floorplan/technology/quarter_turns.hpp"
#include "floorplan/technology/tracks.hpp"

namespace quoin {
namespace {

struct WarningLimits {
  Coord sliver_rows = 2;
  Coord sliver_pitches = 25;
};
constexpr WarningLimits warning_limits;

/// How many tracks that fix `axis` signals have in a unit of length.
double tracks_per_unit(const Chip& chip, Axis axis) {
  double density = 0;
  for (const LayerId layer : chip.library.layers.ids())
    density += chip.library.layers[layer].axis == axis ? chip.signal_tracks(layer) : 0;
  return density;
}

/// The space in front of a side's pins that they need, from the macro's lower left.
Rect access_box(const PinSide& pins, int side) {
  std::array<Coord, 4> depth{};
  depth[side] = pins.channel;
  const Coord along_x = side % 2;
  return grown(pins.edge, {depth[0] + along_x, depth[1] + 1 - along_x, depth[2] + along_x,
                           depth[3] + 1 - along_x});
}

bool pins_touch(const Design& design, const Placement& placement, const Pin& a, const Pin& b) {
  const MasterPin* first = design.master_pin_of(a);
  const MasterPin* second = design.master_pin_of(b);
  if (first == nullptr || second == nullptr) return false;
  for (const auto& [layer, box] : first->signal_shapes) {
    for (const auto& [other_layer, other_box] : second->signal_shapes) {
      const Size shared = intersection(placement.blocks[a.index].from_own(box),
                                       placement.blocks[b.index].from_own(other_box))
                              .size();
      if (layer == other_layer && shared.shorter() >= 0 && shared.longer() > 0) return true;
    }
  }
  return false;
}

/// By macro and side, the pins that need no wire, as each touches the only other pin of its net.
std::vector<std::array<int, 4>> abutting_pins(const Design& design, const Placement& placement) {
  std::vector<std::array<int, 4>> counts(design.blocks.size());
  for (const Net& net : design.nets) {
    const auto pins = design.pins_of(net);
    if (pins.size() != 2 || pins[0].owner != Owner::block || pins[1].owner != Owner::block ||
        !pins_touch(design, placement, pins[0], pins[1]))
      continue;
    for (const Pin& pin : pins) {
      if (const auto place =
              edge_place_of(*design.master_of(pin.index), *design.master_pin_of(pin)))
        ++counts[pin.index][place->side];
    }
  }
  return counts;
}

void warn_of_buried_pins(const Design& design, const Placement& placement,
                         std::vector<Violation>& found) {
  const Units& units = design.units;
  // Finding them walks all nets, so it waits until two macros abut.
  std::vector<std::array<int, 4>> abutting;
  for (int block = 0; block < design.block_count(); ++block) {
    const PlacedBlock& placed = placement.blocks[block];
    if (design.blocks[block].is_overlay || outline_of(design, block, placed).size() > 1) continue;
    for (int side = -1; const PinSide& pins : pin_sides(design, block)) {
      const Rect access = placed.from_own(access_box(pins, ++side));
      if (pins.channel == 0) continue;
      const Axis axis = both_axes[(side + (is_turned(placed.orient) ? 1 : 0)) % 2];
      const Rect& die = design.chip->floor.die;
      // A fixed macro on the die's edge has its pins there on purpose.
      Coord open = pins.channel;
      if (!design.blocks[block].fixed)
        open -= std::max({Coord{0}, die.low()[axis] - access.low()[axis],
                          access.high()[axis] - die.high()[axis]});
      std::vector<int> blocks{block};
      for (int other = 0; other < design.block_count(); ++other) {
        if (other == block || design.blocks[other].is_overlay) continue;
        for (const Rect& part : outline_of(design, other, placement.blocks[other])) {
          if (!overlap(part, access) || gap(placed.box, part, axis) >= open) continue;
          open = std::max<Coord>(0, gap(placed.box, part, axis));
          blocks = {block, other};
        }
      }
      if (open == 0 && abutting.empty()) abutting = abutting_pins(design, placement);
      const int buried = pins.count - (open == 0 ? abutting[block][side] : 0);
      if (open >= pins.channel || buried == 0) continue;
      found.push_back(
          {"pin-access", blocks,
           fmt::format("{} pins of '{}' face {} across {}, but need a channel of {}", buried,
                       design.blocks[block].name,
                       blocks.size() > 1 ? "'" + design.blocks[blocks[1]].name + "'"
                                         : "the edge of the die",
                       units.text(open), units.text(pins.channel * buried / pins.count)),
           access, open});
    }
  }
}

void warn_of_grid(const Design& design, const Placement& placement, std::vector<Violation>& found) {
  const Coord grid = design.grid();
  for (int block = 0; block < design.block_count(); ++block) {
    const Rect& box = placement.blocks[block].box;
    const Master* master = design.master_of(block);
    const auto warn = [&](const std::string& what) {
      found.push_back({"off-grid",
                       {block},
                       fmt::format("block '{}' {} off the manufacturing grid of {}",
                                   design.blocks[block].name, what, design.units.text(grid)),
                       box});
    };
    // For a macro that may move, the checker makes this a violation.
    if (design.blocks[block].fixed && (box.left % grid != 0 || box.bottom % grid != 0))
      warn(fmt::format("is fixed at {},", design.units.text(box.low())));
    if (master != nullptr && !master->is_on_grid)
      warn(fmt::format("is a {}, whose size or pins are", master->name));
  }
}

void warn_of_turns(const Design& design, const Placement& placement,
                   std::vector<Violation>& found) {
  for (int block = 0; block < design.block_count(); ++block) {
    const Master* master = design.master_of(block);
    const PlacedBlock& placed = placement.blocks[block];
    if (master == nullptr || design.blocks[block].fixed || !is_turned(placed.orient)) continue;
    const std::optional<TurnDoubt> doubt = design.chip->power
                                               ? doubt_about_pins(design.chip->library, *master)
                                               : doubt_about_turn(design.chip->library, *master);
    if (!doubt) continue;
    const char* cause =
        doubt == TurnDoubt::supplies_unknown
            ? "the LEF does not show that straps can still cross its supplies"
        : doubt == TurnDoubt::supplies_one_way
            ? "its supplies may then run along the straps that should cross them"
            : "the tracks of its pins' layers then run along its edge, not out of it";
    found.push_back(
        {doubt == TurnDoubt::pins_along_tracks ? "pin-access" : "power",
         {block},
         fmt::format("block '{}' is turned by a quarter, and {}", design.blocks[block].name, cause),
         placed.box});
  }
}

}  // namespace

std::array<PinSide, 4> pin_sides(const Design& design, int block) {
  std::array<PinSide, 4> sides;
  const Master* master = design.master_of(block);
  if (master == nullptr) return sides;
  for (const MasterPin& pin : master->pins) {
    const std::optional<EdgePlace> place = edge_place_of(*master, pin);
    if (!place) continue;
    PinSide& side = sides[place->side];
    const Rect point = Rect::at(place->at, {});
    side.edge = side.count++ == 0 ? point : hull(side.edge, point);
  }
  for (int side = 0; side < 4; ++side) {
    const double tracks = tracks_per_unit(*design.chip, both_axes[side % 2]);
    if (tracks > 0)
      sides[side].channel =
          std::llround(std::min<double>(sides[side].count / 2.0 / tracks, max_coord));
  }
  return sides;
}

Coord least_useful_channel(const Design& design) {
  Coord pitch = unbounded;
  for (const RoutingLayer& layer : design.chip->library.layers) {
    if (layer.pitch > 0) pitch = std::min(pitch, layer.pitch);
  }
  // A circuit with no technology is a benchmark, in which no gap is a fault.
  if (pitch == unbounded) return 0;
  return std::max(warning_limits.sliver_rows * design.chip->floor.row_height,
                  warning_limits.sliver_pitches * pitch);
}

std::vector<Violation> chip_warnings(const Design& design, const Constraints& constraints,
                                     const Placement& placement) {
  std::vector<Violation> found;
  warn_of_buried_pins(design, placement, found);
  warn_of_grid(design, placement, found);
  warn_of_turns(design, placement, found);
  const std::vector<Rect> occupied = occupied_boxes(design, constraints, placement);
  // With --min-channel, the user has said what is too narrow.
  const Coord least = constraints.min_channel > 0 ? 0 : least_useful_channel(design);
  const Coord pitch = closed_gap_limit(design).longer();
  for (const Channel& channel : narrow_channels(design, constraints, occupied, least)) {
    if (channel.width < pitch) continue;
    found.push_back({"narrow-channel", channel.blocks,
                     fmt::format("{} is {} wide, too narrow for cells and power; see --min-channel",
                                 channel.text(design), design.units.text(channel.width)),
                     channel.box, channel.width});
  }
  for (const Rect& cut : design.chip->floor.cut_for_macros) {
    if (2 * total_area(uncovered(cut, occupied)) <= cut.area()) continue;
    found.push_back(
        {"rows",
         {},
         fmt::format("the rows are cut for a macro at {}, where none is now; make the rows again",
                     design.units.text(cut.low())),
         cut});
    break;
  }
  return found;
}

}  // namespace quoin
