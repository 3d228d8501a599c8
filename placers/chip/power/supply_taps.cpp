#include "placers/chip/power/supply_taps.hpp"

#include "constraints/power/pad_supply.hpp"
#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/chip/ring_layout.hpp"

namespace quoin {
namespace {

/// A cell that the estimate has left on a halo draws from a rail up to so many lines away.
constexpr int most_rail_lines = 3;
constexpr int sites_per_ring_side = 8;

/// The rails of the ring run through all pads, but only some pads bring a supply in.
bool brings_in(const Design& design, const Pad& pad, std::string_view net) {
  const Master& master = design.chip->library.masters[design.cells[pad.cell].master];
  return pad.is_supply && std::ranges::any_of(pad.supplies, [&](const SupplyConnection& known) {
           const MasterPin& pin = master.pins[known.pin];
           const auto faces_core = [](PadLink link) { return link.pin == link.wire; };
           return known.net == net &&
                  (pin.bond_shape.box.has_area() ||
                   std::ranges::any_of(pad_links(*design.chip, master, pin), faces_core));
         });
}

}  // namespace

SupplyTaps::SupplyTaps(const Design& design, const PowerNetwork& network, int supply)
    : design_(design), wires_(network.wires), supply_(supply) {
  LayerId top(0);
  for (int index = 0; index < std::ssize(wires_); ++index) {
    const power::Wire& wire = wires_[index];
    if (wire.supply != supply) continue;
    if (wire.kind == PowerWire::Kind::pin) {
      pins_.emplace(wire.macro, index);
    } else if (wire.kind == PowerWire::Kind::rail) {
      rails_[(wire.box.bottom + wire.box.top) / 2].push_back(index);
    } else if (wire.macro == power::no_macro && (wire.has_via_below || wire.has_via_above)) {
      upper_.push_back(index);
      if (wire.kind == PowerWire::Kind::ring) rings_.push_back(index);
      top = std::max(top, wire.layer);
    }
  }
  std::ranges::copy_if(upper_, std::back_inserter(highest_),
                       [&](int wire) { return wires_[wire].layer == top; });
  for (auto& [line, pieces] : rails_)
    std::ranges::sort(pieces, {}, [&](int wire) { return wires_[wire].box.left; });
  trim_straps(network);
}

/// As pdngen does, to their outermost vias, unless they are the grid's pins.
void SupplyTaps::trim_straps(const PowerNetwork& network) {
  for (const power::Via& via : network.vias) {
    for (const int wire : {via.lower, via.upper}) {
      const power::Wire& own = wires_[wire];
      if (own.supply != supply_ || !std::ranges::binary_search(highest_, wire) ||
          own.kind == PowerWire::Kind::ring ||
          std::ranges::count(design_.chip->power->pin_layers, own.layer) > 0)
        continue;
      const Rect middle = Rect::at(on_grid(via.area.center()), {});
      Rect& left = trimmed_.try_emplace(wire, middle).first->second;
      left = hull(left, middle);
    }
  }
}

const Rect& SupplyTaps::box_of(int wire) const {
  const auto found = trimmed_.find(wire);
  return found != trimmed_.end() ? found->second : wires_[wire].box;
}

Point SupplyTaps::place_of(Tap tap) const {
  Point at = on_grid(wires_[tap.wire].box.center());
  at[power::run_of(wires_[tap.wire].box)] = tap.at;
  return at;
}

Tap SupplyTaps::tap_on(int wire, Point near) const {
  return {wire, box_of(wire).clamp(near)[power::run_of(wires_[wire].box)]};
}

/// In a straight line, as OpenROAD finds the node for a source.
double SupplyTaps::distance(int wire, Point from) const {
  const Point way = box_of(wire).clamp(from) - from;
  return std::hypot(static_cast<double>(way.x), static_cast<double>(way.y));
}

Tap SupplyTaps::nearest(std::span<const int> wires, Point near) const {
  return tap_on(std::ranges::min(wires, {}, [&](int wire) { return distance(wire, near); }), near);
}

std::optional<Tap> SupplyTaps::of_cell(Point center) const {
  auto line = rails_.lower_bound(center.y);
  for (int step = 0; step < most_rail_lines && line != rails_.begin(); ++step) --line;
  std::optional<int> best;
  const auto consider = [&](int wire) {
    if (!best || distance(wire, center) < distance(*best, center)) best = wire;
  };
  for (int step = 0; step < 2 * most_rail_lines && line != rails_.end(); ++step, ++line) {
    const std::vector<int>& pieces = line->second;
    const auto next = std::ranges::upper_bound(pieces, center.x, {},
                                               [&](int wire) { return wires_[wire].box.left; });
    if (next != pieces.end()) consider(*next);
    if (next != pieces.begin()) consider(*std::prev(next));
  }
  return best ? std::optional(tap_on(*best, center)) : std::nullopt;
}

std::optional<Tap> SupplyTaps::of_macro(int macro) const {
  const auto found = pins_.find(macro);
  if (found == pins_.end()) return std::nullopt;
  return tap_on(found->second, on_grid(wires_[found->second].box.center()));
}

/// Only the outermost of each line: the ends at a macro that cuts it lead nowhere.
std::vector<Tap> SupplyTaps::strap_ends() const {
  std::map<std::pair<Axis, Coord>, std::pair<Tap, Tap>> lines;
  for (const int wire : highest_) {
    if (wires_[wire].kind == PowerWire::Kind::channel_strap) continue;
    const Rect& box = wires_[wire].box;
    const Axis run = power::run_of(wires_[wire].box);
    const Tap low = tap_on(wire, box.low());
    const Tap high = tap_on(wire, box.high());
    auto& [first, last] = lines.try_emplace({run, box.low()[across(run)]}, low, high).first->second;
    if (low.at < first.at) first = low;
    if (high.at > last.at) last = high;
  }
  std::vector<Tap> taps;
  for (const auto& [line, ends] : lines) taps.insert(taps.end(), {ends.first, ends.second});
  return taps;
}

std::vector<Tap> SupplyTaps::pad_sites() const {
  std::vector<Tap> taps;
  for (const int wire : rings_) {
    const Axis run = power::run_of(wires_[wire].box);
    const Rect& box = wires_[wire].box;
    for (int site = 0; site < sites_per_ring_side; ++site)
      taps.push_back(
          {wire, box.low()[run] + box.size()[run] * (2 * site + 1) / sites_per_ring_side / 2});
  }
  return taps.empty() ? strap_ends() : taps;
}

std::vector<Tap> SupplyTaps::pad_taps(const Placement& placement) const {
  std::vector<Tap> taps;
  for (const Pad& pad : design_.chip->pads()) {
    const PlacedBlock placed = quoin::place_of(pad.cell, placement);
    if (placed.placed && brings_in(design_, pad, design_.chip->power->supplies[supply_]))
      taps.push_back(nearest(rings_.empty() ? highest_ : rings_, on_grid(placed.box.center())));
  }
  return taps;
}

/// Those that the design has placed, or else those that pdngen makes.
void SupplyTaps::add_pins(SupplySources& sources) const {
  const PowerGrid& grid = *design_.chip->power;
  for (const FixedMetal& metal : design_.chip->floor.fixed_metal) {
    if (!metal.pin || metal.net != grid.supplies[supply_]) continue;
    for (const auto& [layer, box] : metal.shapes) {
      for (const int wire : upper_) {
        if (wires_[wire].layer != layer || !overlap(wires_[wire].box, box)) continue;
        box.contains(wires_[wire].box)
            ? sources.whole_wires.push_back(wire)
            : sources.taps.push_back(tap_on(wire, on_grid(box.center())));
      }
    }
  }
  if (!sources.taps.empty() || !sources.whole_wires.empty()) return;
  std::ranges::copy_if(upper_, std::back_inserter(sources.whole_wires), [&](int wire) {
    return std::ranges::count(grid.pin_layers, wires_[wire].layer) > 0;
  });
}

SupplySources SupplyTaps::sources(const Placement& placement) const {
  SupplySources sources;
  for (const auto& [net, at] : design_.chip->flow.supply_points) {
    if (net == design_.chip->power->supplies[supply_]) sources.taps.push_back(on_highest_layer(at));
  }
  if (sources.taps.empty()) sources = {SourceKind::pads, pad_taps(placement)};
  if (!sources.taps.empty()) return sources;
  sources.kind = SourceKind::pins;
  add_pins(sources);
  if (sources.taps.empty() && sources.whole_wires.empty())
    return {SourceKind::strap_ends, strap_ends()};
  return sources;
}

}  // namespace quoin
