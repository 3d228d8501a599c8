#include "constraints/check/metal_checks.hpp"

#include <fmt/format.h>

#include "constraints/check/checker.hpp"
#include "constraints/check/overlaps.hpp"
#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/chip/supplies.hpp"

namespace quoin {
namespace {

/// A placed macro or pad.
struct MetalOwner {
  Owner owner;
  int index;
  const Master* master;
  PlacedBlock placed;
  /// With its overhang, and the spacing from that.
  Rect reach;
};

class MetalChecker {
 public:
  MetalChecker(const Design& design, const Placement& placement)
      : design_(design), chip_(*design.chip), placement_(placement) {
    for (int block = 0; block < design.block_count(); ++block) {
      if (!design.blocks[block].is_overlay)
        add(Owner::block, block, design.master_of(block), placement.blocks[block]);
    }
  }

  std::vector<Violation> findings() && {
    for (const MetalOwner& macro : owners_) {
      check_die(macro);
      if (!design_.blocks[macro.index].fixed) check_fixed_metal(macro);
    }
    if (std::ranges::any_of(owners_,
                            [](const MetalOwner& one) { return !one.master->overhang.empty(); }))
      check_neighbours();
    return std::move(found_);
  }

  std::vector<std::pair<TerminalId, Violation>> pins() && {
    std::vector<std::pair<TerminalId, Violation>> pins;
    const auto& places = placement_.terminals;
    for (const TerminalId terminal : places.ids()) {
      if (!places[terminal] || !places[terminal]->layer) continue;
      const LayerRect shape{places[terminal]->layer, pin_shape(chip_, *places[terminal])};
      const std::string& name = design_.terminals[terminal].name;
      for (const MetalOwner& macro : owners_) {
        if (check_shape(macro, shape, name, "pin")) pins.emplace_back(terminal, found_.back());
      }
    }
    return pins;
  }

 private:
  void add(Owner owner, int index, const Master* master, const PlacedBlock& placed) {
    if (master == nullptr || !placed.placed) return;
    const Margins margins = chip_.library.overhang_margins(*master);
    owners_.push_back(
        {owner, index, master, placed, grown(placed.box, oriented(margins, placed.orient))});
  }

  const std::string& name_of(const MetalOwner& one) const {
    return design_.owner_name({one.owner, one.index});
  }

  const std::vector<MasterMetal>& metal_of(const MetalOwner& one) {
    const auto [entry, is_new] = metal_.try_emplace(one.master);
    if (is_new) entry->second = one.master->metal();
    return entry->second;
  }

  /// Empty for an obstruction, and for a signal on no net. A supply whose net is unknown goes by
  /// the name of its pin.
  std::string net_of(const MetalOwner& one, MasterPinId pin) {
    if (!pin) return "";
    if (const MasterPin& own = one.master->pins[pin]; own.use == PinUse::supply) {
      const std::string net =
          one.owner == Owner::block ? known_of(design_.blocks[one.index].supplies, pin).net : "";
      return net.empty() ? own.name : net;
    }
    for (const Net& net : nets_.empty() ? std::span(design_.nets) : std::span<const Net>()) {
      for (const Pin& member : design_.pins_of(net)) {
        if (member.owner == Owner::block) nets_[{member.index, member.master_pin}] = net.name;
      }
    }
    return one.owner == Owner::block ? nets_[{one.index, pin}] : "";
  }

  /// The first of its shapes that lies on or too near `other`, and is not on `net`.
  std::optional<Rect> metal_near(const MetalOwner& one, const LayerRect& other,
                                 std::string_view net, Coord spacing) {
    if (!overlap(grown(other.box, spacing), one.reach)) return std::nullopt;
    const Rect near = one.placed.to_own(grown(other.box, spacing));
    std::optional<Rect> hit;
    for (const MasterMetal& metal : metal_of(one)) {
      if (metal.layer != other.layer || !overlap(metal.box, near)) continue;
      const bool is_same_net = !net.empty() && net_of(one, metal.pin) == net;
      // Obstructions are often drawn over the pins that a neighbour is meant to meet.
      if (is_same_net && std::ranges::none_of(metal_of(one), [&](const MasterMetal& rest) {
            return rest.pin && rest.layer == other.layer && overlap(rest.box, near) &&
                   net_of(one, rest.pin) != net;
          }))
        return std::nullopt;
      if (!is_same_net && !hit) hit = one.placed.from_own(intersection(metal.box, near));
    }
    return hit;
  }

  bool check_shape(const MetalOwner& macro, const LayerRect& shape, const std::string& net,
                   std::string_view what) {
    const std::optional<Rect> hit = metal_near(macro, shape, net, 0);
    if (hit)
      found_.push_back({short_kind,
                        {macro.index},
                        fmt::format("the metal of block '{}' lies on {} '{}' on {}", name_of(macro),
                                    what, net, chip_.library.layers[shape.layer].name),
                        *hit,
                        hit->size().shorter()});
    return hit.has_value();
  }

  void check_fixed_metal(const MetalOwner& macro) {
    for (const FixedMetal& metal : chip_.floor.fixed_metal) {
      if (!is_in_the_way_of_macros(chip_, metal)) continue;
      for (const LayerRect& shape : metal.shapes) {
        if (check_shape(macro, shape, metal.net, metal.pin ? "the pin of net" : "net")) break;
      }
    }
  }

  /// A macro that is itself outside has a finding of its own.
  void check_die(const MetalOwner& macro) {
    const Rect& die = chip_.floor.die;
    if (!die.contains(macro.placed.box)) return;
    for (const MasterMetal& metal : macro.master->overhang) {
      const Rect box = macro.placed.from_own(metal.box);
      const auto is_hit = [&](const Rect& outside) { return overlap(outside, box); };
      if (die.contains(box) && std::ranges::none_of(chip_.floor.outside_die, is_hit)) continue;
      found_.push_back({short_kind,
                        {macro.index},
                        fmt::format("block '{}' has {} beyond its SIZE that leaves the die",
                                    name_of(macro), chip_.library.layers[metal.layer].name),
                        box,
                        protrusion(box, die)});
      return;
    }
  }

  bool check_overhang(const MetalOwner& one, const MetalOwner& other) {
    for (const MasterMetal& metal : one.master->overhang) {
      const RoutingLayer& layer = chip_.library.layers[metal.layer];
      const std::optional<Rect> hit =
          metal_near(other, {metal.layer, one.placed.from_own(metal.box)}, net_of(one, metal.pin),
                     layer.spacing_for(0));
      if (!hit) continue;
      found_.push_back(
          {short_kind,
           {one.index},
           fmt::format("block '{}' has {} beyond the SIZE of {}, on or too near that of '{}'",
                       name_of(one), layer.name, one.master->name, name_of(other)),
           *hit,
           hit->size().shorter()});
      if (other.owner == Owner::block) found_.back().blocks.push_back(other.index);
      return true;
    }
    return false;
  }

  void check_neighbours() {
    for (const Pad& pad : placement_.cells.empty() ? std::span<const Pad>() : chip_.pads())
      add(Owner::cell, pad.cell.index(), &chip_.library.masters[design_.cells[pad.cell].master],
          placement_.cells[pad.cell]);
    std::vector<Rect> reaches(owners_.size());
    std::ranges::transform(owners_, reaches.begin(), &MetalOwner::reach);
    for (const auto& [a, b] : overlapping_pairs(reaches, most_overlaps_listed)) {
      if (!check_overhang(owners_[a], owners_[b])) check_overhang(owners_[b], owners_[a]);
    }
  }

  const Design& design_;
  const Chip& chip_;
  const Placement& placement_;
  std::vector<MetalOwner> owners_;
  /// These two are filled when first needed.
  std::map<const Master*, std::vector<MasterMetal>> metal_;
  std::map<std::pair<int, MasterPinId>, std::string> nets_;
  std::vector<Violation> found_;
};

}  // namespace

std::vector<Violation> check_metal(const Design& design, const Placement& placement) {
  return design.chip ? MetalChecker(design, placement).findings() : std::vector<Violation>();
}

std::vector<std::pair<TerminalId, Violation>> pins_on_macros(const Design& design,
                                                             const Placement& placement) {
  if (!design.chip) return {};
  return MetalChecker(design, placement).pins();
}

bool is_in_the_way_of_macros(const Chip& chip, const FixedMetal& metal) {
  return metal.pin || !chip.power || std::ranges::count(chip.power->supplies, metal.net) == 0;
}

}  // namespace quoin
