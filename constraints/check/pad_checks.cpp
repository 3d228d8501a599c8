#include "constraints/check/pad_checks.hpp"

#include <fmt/format.h>

#include "constraints/check/checker.hpp"
#include "constraints/check/overlaps.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/chip/supplies.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

class RingChecker {
 public:
  RingChecker(const Design& design, const Constraints& constraints, const Placement& placement)
      : design_(design),
        ring_(*ring_of(design)),
        constraints_(constraints),
        placement_(placement),
        pieces_(placement.ring_pieces && ring_.is_open() ? *placement.ring_pieces
                                                         : closing_pieces(design, placement)),
        sides_(pads_by_side(design, placement)) {}

  std::vector<Violation> findings() && {
    for (const Pad& pad : ring_.pads) {
      if (!place_of(pad.cell, placement_).placed) report(name_of(pad.cell) + " has no place", {});
    }
    if (!found_.empty()) return std::move(found_);
    if (has_whole_ring(design_)) {
      check_members();
      check_closed();
      check_ports();
    }
    for (const PadRule& rule : constraints_.pad_rules) check_rule(rule);
    check_pitch();
    return std::move(found_);
  }

 private:
  std::string name_of(CellId cell) const {
    return fmt::format("pad '{}'", design_.cells[cell].name);
  }

  void report(std::string message, const Rect& where, Coord amount = 0) {
    found_.push_back({"pads", {}, std::move(message), where, amount});
  }

  /// Mirrored along its side, a cell still faces the core and meets its neighbours' rails.
  void check_stance(const std::string& name, const PlacedBlock& placed, bool must_be_in_ring) {
    const std::optional<int> side = ring_.side_of(placed.box);
    if (!side) {
      if (must_be_in_ring) report(name + " is not on a side of the ring", placed.box);
      return;
    }
    const Axis along = along_side(*side);
    if (placed.orient != ring_.orient(*side) &&
        placed.orient != mirrored(ring_.orient(*side), along))
      report(fmt::format("{} stands {}, but on the {} it must stand {}", name,
                         quoin::name_of(placed.orient), ring_side_names[*side],
                         quoin::name_of(ring_.orient(*side))),
             placed.box);
    if (overlap(placed.box, constraints_.frame()))
      report(name + " reaches into the core", placed.box);
  }

  void check_members() {
    std::vector<std::string> names;
    std::vector<Rect> boxes;
    const auto add = [&](std::string name, const PlacedBlock& placed, bool is_corner,
                         bool must_be_in_ring) {
      if (!is_corner) check_stance(name, placed, must_be_in_ring);
      names.push_back(std::move(name));
      boxes.push_back(placed.box);
      if (is_corner) corners_.push_back(placed);
    };
    for (const Pad& pad : ring_.pads)
      add(name_of(pad.cell), placement_.cells[pad.cell], false, pad.is_loose);
    for (const CellId cell : ring_.given_pieces)
      add(fmt::format("'{}'", design_.cells[cell].name), placement_.cells[cell],
          design_.cells[cell].master == ring_.corner, false);
    for (const auto& [master, placed, cell] : pieces_)
      add(fmt::format("the {} at {}", design_.chip->library.masters[master].name,
                      design_.units.text(placed.box.low())),
          placed, master == ring_.corner, true);
    for (const auto& [a, b] : overlapping_pairs(boxes, most_overlaps_listed)) {
      const Rect shared = intersection(boxes[a], boxes[b]);
      report(fmt::format("{} overlaps {}", names[a], names[b]), shared, shared.size().shorter());
    }
  }

  void check_closed() {
    for (int number = 0; number < 4; ++number) {
      const Rect box = ring_.corner_box(number);
      const auto corner = std::ranges::find_if(
          corners_, [&](const PlacedBlock& one) { return overlap(one.box, box); });
      // With x and y exchanged, a corner's rails still end on the same two sides.
      const auto inward = [&](Orient orient) {
        return oriented(oriented(RealPoint{1, 1}, ring_.corner_orient), orient);
      };
      if (corner == corners_.end()) {
        report(fmt::format("the ring has no corner at {}", design_.units.text(box.low())), box);
      } else if (inward(corner->orient) != inward(ring_.orient_of_corner(number))) {
        report(fmt::format("the corner at {} must stand {}", design_.units.text(box.low()),
                           quoin::name_of(ring_.orient_of_corner(number))),
               box);
      }
    }
    for (const auto& [side, from, to] : ring_gaps(design_, placement_, pieces_)) {
      const Rect box = ring_.box(side, from, {to - from, ring_.depth});
      if (std::ranges::any_of(corners_,
                              [&](const PlacedBlock& one) { return overlap(one.box, box); }))
        continue;
      report(fmt::format("the ring is open by {} on the {}, from {}", design_.units.text(to - from),
                         ring_side_names[side], design_.units.text(from)),
             box, to - from);
    }
  }

  /// A bond pad may lie outside its pad, and carry the port.
  void check_ports() {
    for (const PadPort& port : ring_.ports) {
      const auto at = terminal_position(design_, placement_, port.terminal);
      const Rect& pad = placement_.cells[port.pad].box;
      const std::optional<int> side = ring_.side_of(pad);
      if (!at || !side || !port.is_alone) continue;
      const auto is_within = [&](Axis axis, Coord reach) {
        return (*at)[axis] >= static_cast<double>(pad.low()[axis] - reach) &&
               (*at)[axis] <= static_cast<double>(pad.high()[axis] + reach);
      };
      if (!is_within(along_side(*side), 0) || !is_within(across(along_side(*side)), ring_.depth))
        report(fmt::format("port '{}' is not on its {}", design_.terminals[port.terminal].name,
                           name_of(port.pad)),
               pad);
    }
  }

  void check_pitch() {
    const Coord pitch = constraints_.pin_out.pitch;
    for (int side = 0; side < 4 && pitch > 0; ++side) {
      for (std::size_t index = 1; index < sides_[side].size(); ++index) {
        const auto [before, pad] = std::pair(sides_[side][index - 1], sides_[side][index]);
        const auto middle = [&](CellId cell) {
          return doubled(placement_.cells[cell].box, along_side(side), Mark::center);
        };
        if (const Coord apart = (middle(pad) - middle(before)) / 2; apart < pitch)
          report(fmt::format("{} is {} from {}, less than the pitch of {}", name_of(pad),
                             design_.units.text(apart), name_of(before), design_.units.text(pitch)),
                 placement_.cells[pad].box, pitch - apart);
      }
    }
  }

  void check_together(std::span<const CellId> group, std::span<const CellId> on_side) {
    const auto is_member = [&](CellId pad) { return std::ranges::count(group, pad) > 0; };
    const auto first = std::ranges::find_if(on_side, is_member);
    const auto other = std::find_if_not(first, on_side.end(), is_member);
    if (std::any_of(other, on_side.end(), is_member))
      report(name_of(*other) + " lies between pads that belong together",
             placement_.cells[*other].box);
  }

  void check_rule(const PadRule& rule) {
    const std::size_t before = found_.size();
    const int side =
        rule.side().value_or(ring_.side_of(placement_.cells[rule.pads[0]].box).value_or(0));
    const Axis along = along_side(side);
    CellId last;
    for (const CellId pad : rule.pads) {
      const Rect& box = placement_.cells[pad].box;
      if (ring_.side_of(box) != side || box.low()[along] < rule.span.from ||
          box.high()[along] > rule.span.to ||
          rule.across.value_or(box.low()[across(along)]) != box.low()[across(along)]) {
        report(name_of(pad) + (rule.side() ? " is outside the span of its rule"
                                           : " is not on the side of its group"),
               box);
      } else if (rule.is_ordered && last &&
                 box.low()[along] < placement_.cells[last].box.low()[along]) {
        report(fmt::format("{} comes before {}", name_of(pad), name_of(last)), box);
      }
      last = pad;
    }
    if (rule.is_together) check_together(rule.pads, sides_[side]);
    for (Violation& violation : std::span(found_).subspan(before)) violation.origin = rule.origin;
  }

  const Design& design_;
  const PadRing& ring_;
  const Constraints& constraints_;
  const Placement& placement_;
  std::vector<RingPiece> pieces_;
  std::array<std::vector<CellId>, 4> sides_;
  std::vector<PlacedBlock> corners_;
  std::vector<Violation> found_;
};

/// False only if the library shows that the pad brings in another supply, or none.
bool may_feed(const Design& design, const Pad& pad, int supply) {
  const Chip& chip = *design.chip;
  const Master& master = design.chip->library.masters[design.cells[pad.cell].master];
  const bool knows_nets = has_power_grid(design) && design.chip->power->has_script;
  const auto is_cores = [&](MasterPinId pin) {
    const std::string net = known_of(pad.supplies, pin).net;
    return net == chip.core_supplies[supply] ||
           ((net.empty() || !knows_nets) &&
            is_usual_supply_name(chip, master.pins[pin].name, supply));
  };
  bool has_core_rail = false;
  for (const MasterPinId id : master.pins.ids())
    has_core_rail =
        has_core_rail || is_cores(id) || is_usual_supply_name(chip, master.pins[id].name, supply);
  bool has_bond_pin = false;
  for (const MasterPinId id : master.pins.ids()) {
    const MasterPin& pin = master.pins[id];
    if (!pin.bond_shape.box.has_area()) continue;
    if (pin.use != PinUse::supply) {
      if (known_of(pad.supplies, id).net == chip.core_supplies[supply]) return true;
      continue;
    }
    has_bond_pin = true;
    if (!pad.is_power_pad || polarity_of(pin) != supply) continue;
    // A bond pin that is no rail of the ring is joined to one inside the pad.
    const bool is_other_rail =
        std::ranges::any_of(pin.supply_shapes,
                            [](const LayerRect& one) { return one.box.left <= 0; }) &&
        has_core_rail;
    if (is_cores(id) || !is_other_rail) return true;
  }
  return pad.is_power_pad && !has_bond_pin;
}

/// A port may also lie on a bump or a bond pad. Those of supplies come with the power grid.
std::vector<bool> ports_with_pads(const Design& design) {
  std::vector<bool> has_pad(design.terminals.size());
  std::set<std::string> supplies;
  for (const Pad& pad : ring_of(design)->pads) {
    for (const SupplyConnection& known : pad.supplies) supplies.insert(lower_cased(known.net));
    for (const MasterPin& pin : design.chip->library.masters[design.cells[pad.cell].master].pins) {
      if (pin.use == PinUse::supply) supplies.insert(lower_cased(pin.name));
    }
  }
  for (const TerminalId port : design.terminals.ids()) {
    const Terminal& own = design.terminals[port];
    has_pad[port.index()] = own.is_supply || supplies.contains(lower_cased(own.name));
  }
  const auto is_pad = [&](const Pin& pin) {
    if (pin.owner == Owner::terminal) return false;
    const MasterId master = pin.owner == Owner::block ? design.blocks[pin.index].master
                                                      : design.cells[pin.cell()].master;
    const MasterClass kind = design.chip->library.masters[master].kind;
    return kind == MasterClass::pad || kind == MasterClass::cover;
  };
  for (const Net& net : design.nets) {
    if (std::ranges::none_of(design.pins_of(net), is_pad)) continue;
    for (const Pin& pin : design.pins_of(net)) {
      if (pin.owner == Owner::terminal) has_pad[pin.index] = true;
    }
  }
  return has_pad;
}

}  // namespace

std::vector<Violation> missing_pads(const Design& design) {
  if (!has_whole_ring(design)) return {};
  std::vector<Violation> found;
  const std::vector<bool> has_pad = ports_with_pads(design);
  for (const TerminalId port : design.terminals.ids()) {
    if (!has_pad[port.index()])
      found.push_back({.kind = "pads",
                       .message = fmt::format("port '{}' has no pad, so it cannot be bonded",
                                              design.terminals[port].name)});
  }
  for (const int supply : {power_supply, ground_supply}) {
    if (std::ranges::none_of(ring_of(design)->pads,
                             [&](const Pad& pad) { return may_feed(design, pad, supply); }))
      found.push_back({.kind = "pads",
                       .message = fmt::format("no supply pad feeds the core's {}, {}",
                                              supply == power_supply ? "power" : "ground",
                                              design.chip->core_supplies[supply])});
  }
  return found;
}

std::vector<Violation> check_pad_ring(const Design& design, const Constraints& constraints,
                                      const Placement& placement) {
  return ring_of(design) != nullptr ? RingChecker(design, constraints, placement).findings()
                                    : std::vector<Violation>();
}

}  // namespace quoin
