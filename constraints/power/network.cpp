#include "constraints/power/network.hpp"

#include "constraints/power/channel_straps.hpp"
#include "constraints/power/layout.hpp"
#include "floorplan/chip/pin_shape.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/technology/macro_pins.hpp"

namespace quoin {
namespace {

using power::no_macro;
using Cause = PowerFault::Cause;

/// A macro's metal with the halo of its grid, which beside a pin lies only along the layer.
std::vector<LayerRect> metal_with_halo(const Library& library, const Master& master,
                                       const Margins& halo, bool is_turned) {
  IdVector<LayerId, std::vector<Rect>> boxes(library.layers.size());
  for (const auto& [layer, box] : master.obstructions)
    boxes[layer].push_back(
        grown(box, widest(halo, Margins{} + library.layers[layer].spacing_for(0))));
  for (const MasterPin& pin : master.pins) {
    std::vector<LayerRect> shapes =
        pin.use == PinUse::supply ? pin.supply_shapes : pin.signal_shapes;
    // The pins of a partition have only a place.
    if (const auto place = shapes.empty() ? edge_place_of(master, pin) : std::nullopt) {
      const Point middle = on_grid(Rect::at({}, master.size).center() + pin.access_point);
      const Rect stub = hull(Rect::at(place->at, {}), Rect::at(middle, {}));
      shapes.push_back(
          {pin.layer, intersection(grown(stub, library.layers[pin.layer].wire_width / 2),
                                   Rect::at({}, master.size))});
    }
    for (const auto& [layer, box] : shapes) {
      const RoutingLayer& own = library.layers[layer];
      const Margins along = (own.axis == Axis::y) != is_turned
                                ? Margins{halo.left, 0, halo.right, 0}
                                : Margins{0, halo.bottom, 0, halo.top};
      boxes[layer].push_back(grown(box, along + own.spacing_for(box.size().shorter())));
    }
  }
  std::vector<LayerRect> metal;
  for (const LayerId layer : boxes.ids()) {
    for (const Rect& box : united(boxes[layer])) metal.push_back({layer, box});
  }
  return metal;
}

Rect around_rings(const GridRules& grid, const Rect& box) {
  Rect all = box;
  for (const RingRule& ring : grid.rings) all = hull(all, grown(ring.base(box), ring.reach()));
  return all;
}

/// About sixteen bins for each macro.
power::ShapeIndex bins_for(const Rect& area, int macro_count) {
  constexpr int most_lines = 256;
  if (!area.has_area()) return {Rect{}, 1};
  return {area, std::clamp(static_cast<int>(4 * std::sqrt(macro_count)) - 3, 1, most_lines)};
}

}  // namespace

class PowerNetworkBuilder::Build {
 public:
  Build(const PowerNetworkBuilder& builder, const Rect& core, const Rect& window, int macro_count)
      : builder_(builder),
        chip_(builder.chip_),
        grid_(builder.grid_),
        core_(core),
        window_(window),
        wiring_(chip_.library, static_cast<int>(grid_.supplies.size()), window,
                bins_for(intersection(window, chip_.floor.die), macro_count)),
        macro_index_(wiring_.new_index()) {
    for (const auto& [layer, box] : chip_.floor.routing_blockages) wiring_.block(layer, {box});
    for (const FixedMetal& metal : chip_.floor.fixed_metal) {
      if (!metal.pin || std::ranges::count(grid_.supplies, metal.net) > 0) continue;
      for (const auto& [layer, box] : metal.shapes)
        wiring_.block(layer, {box, chip_.library.layers[layer].spacing_for(0)});
    }
  }

  void add_macro(int macro, const PlacedBlock& placed) {
    const MacroGrid* own = grid_.grid_of(macro, placed.orient);
    macro_index_.add(static_cast<int>(macros_.size()), placed.box);
    const Macro& added = macros_.emplace_back(Macro{macro, placed, own});
    for (const auto& [layer, box] : builder_.obstacles_of(macro, placed.orient))
      wiring_.block(layer, {placed.from_own(box), 0, own != nullptr ? macro : no_macro});
    if (own == nullptr) return;
    const power::Obstacle whole{grown(placed.box, own->halo), 0, macro};
    for (const StrapRule& rule : own->straps) wiring_.block(rule.layer, whole);
    for (const RingRule& ring : own->rings) {
      for (const auto& sides : ring.sides) wiring_.block(sides.layer, {added.area(), 0, macro});
    }
    for (const auto& [lower, upper] : own->connections) {
      for (int layer = lower.index() + 1; layer < upper.index(); ++layer)
        wiring_.block(LayerId(layer), whole);
    }
  }

  PowerNetwork finish(std::span<const PowerRow> rows) {
    lay_core(rows);
    for (Macro& macro : macros_) lay_macro(macro);
    wiring_.feed_largest_pieces();
    for (const Macro& macro : macros_) {
      if (!window_.contains(macro.placed.box)) continue;
      std::optional<PowerFault> fault = fault_of(macro);
      if (!fault) fault = short_of(macro);
      if (fault) network_.faults.push_back(*fault);
    }
    find_unpowered_rails();
    if (window_ == Rect::everywhere()) {
      network_.wires.assign(wiring_.wires().begin(), wiring_.wires().end());
      network_.vias.assign(wiring_.vias().begin(), wiring_.vias().end());
    }
    return std::move(network_);
  }

 private:
  struct Macro {
    int index;
    PlacedBlock placed;
    /// May be null.
    const MacroGrid* grid;
    /// For each of its supply pins, the wires from the first to before the second.
    std::vector<std::pair<int, int>> pin_wires;
    /// The straps and rings of its own grid, and what its vias take on the layers that they pass.
    std::vector<PowerWire> wires;
    std::vector<PowerWire> via_metal;

    Rect area() const {
      return hull(grown(placed.box, grid->halo), around_rings(*grid, placed.box));
    }
  };

  const Master& master_of(const Macro& macro) const {
    return *builder_.design_.master_of(macro.index);
  }

  void lay(std::span<const PowerWire> wires, int macro) {
    wiring_.lay(wiring_.cut(wires, macro), macro);
  }

  void lay_core(std::span<const PowerRow> rows) {
    const Rect ends = power::with_outer_rails(grid_, core_);
    const Rect rings = around_rings(grid_.core, core_);
    const power::GridArea area{core_, {ends, hull(ends, rings), chip_.floor.die}};
    if (!chip_.floor.die.contains(rings) && !rows.empty() &&
        !std::ranges::all_of(grid_.core.rings, &RingRule::may_leave_die))
      network_.faults.push_back({Cause::ring_outside_die, rings});
    if (grid_.has_script && grid_.rails.empty() && grid_.given.empty() && !rows.empty() &&
        !builder_.design_.cells.empty())
      network_.faults.push_back({Cause::no_rails, {}, {power_supply, ground_supply}});
    wiring_.lay(grid_.given, no_macro);
    for (const RingRule& ring : grid_.core.rings) lay(power::ring_wires(ring, core_), no_macro);
    if (!grid_.rails.empty()) lay(power::rail_wires(grid_.rails.back(), area, rows), no_macro);
    for (const StrapRule& rule : grid_.core.straps) {
      std::vector<PowerWire> pieces = wiring_.cut(power::strap_wires(rule, area, chip_), no_macro);
      std::erase_if(pieces, [&](const PowerWire& piece) { return is_inside_macro(piece); });
      wiring_.lay(pieces, no_macro);
    }
    power::connect_core(grid_, wiring_);
    for (const auto& channel : power::add_channel_straps(grid_, chip_, core_, wiring_)) {
      const auto is_listed = [&](const PowerFault& other) {
        return other.layer == channel.layer && overlap(other.where, channel.wires);
      };
      if (std::ranges::none_of(network_.faults, is_listed))
        network_.faults.push_back(
            {Cause::no_room_for_strap, channel.wires, channel.supplies, no_macro, channel.layer});
    }
  }

  bool is_inside_macro(const PowerWire& wire) const {
    return std::ranges::any_of(macro_index_.touching(Rect::at(wire.box.low(), {})), [&](int index) {
      const Macro& macro = macros_[index];
      return macro.placed.box.contains(wire.box) &&
             std::ranges::count(builder_.obstacles_of(macro.index, macro.placed.orient), wire.layer,
                                &LayerRect::layer) > 0;
    });
  }

  void lay_macro(Macro& macro) {
    if (macro.grid == nullptr) return;
    const Rect& box = macro.placed.box;
    std::optional<Rect> around_pins;
    std::set<int> used;
    for (const auto& [pin, supply, is_wired_by_hand] : grid_.pins[macro.index]) {
      std::vector<PowerWire> shapes;
      for (const auto& [layer, own] : master_of(macro).pins[pin].supply_shapes) {
        const Rect shape = macro.placed.from_own(own);
        around_pins = hull(around_pins.value_or(shape), shape);
        if (supply != no_supply) shapes.push_back({PowerWire::Kind::pin, layer, shape, supply});
      }
      const int first = wiring_.add_pin(shapes, macro.index);
      macro.pin_wires.emplace_back(first, first + shapes.size());
      used.insert(supply);
    }
    const Rect ends = macro.grid->covers_only_pins ? around_pins.value_or(box) : box;
    const power::GridArea area{box, {ends, hull(ends, around_rings(*macro.grid, box)), ends}};
    const std::size_t first_wire = wiring_.wires().size();
    for (const RingRule& ring : macro.grid->rings) lay(power::ring_wires(ring, box), macro.index);
    for (StrapRule rule : macro.grid->straps) {
      std::erase_if(rule.supplies, [&](int supply) { return !used.contains(supply); });
      if (!rule.supplies.empty()) lay(power::strap_wires(rule, area, chip_), macro.index);
    }
    macro.wires.assign(wiring_.wires().begin() + static_cast<int>(first_wire),
                       wiring_.wires().end());
    for (const LayerConnection layers : macro.grid->connections)
      wiring_.connect(layers, macro.index, macro.area(), 0, &macro.via_metal);
  }

  /// pdngen keeps neither rails nor a macro's own grid off that macro's metal.
  std::optional<PowerFault> short_of(const Macro& macro) const {
    const auto fault = [&](Cause cause, const PowerWire& wire) {
      return PowerFault{cause, macro.placed.box, {wire.supply}, macro.index, wire.layer,
                        {},    wire.kind};
    };
    const auto is_on_metal = [&](const PowerWire& wire) {
      return builder_.lies_on_metal(macro.index, macro.placed, wire);
    };
    for (const PowerWire& wire : macro.wires) {
      if (is_on_metal(wire)) return fault(Cause::wire_on_metal, wire);
    }
    // Without a script, which layers get vias is only a guess.
    for (const PowerWire& via : macro.via_metal) {
      if (grid_.has_script && is_on_metal(via)) return fault(Cause::via_through_metal, via);
    }
    const Rect reach = grown(macro.placed.box, oriented(overhang_of(builder_.design_, macro.index),
                                                        macro.placed.orient));
    for (const int index : grid_.rails.empty()
                               ? std::vector<int>()
                               : wiring_.wires_at(grid_.rails.back().layer, reach)) {
      PowerWire rail = wiring_.wires()[index];
      if (rail.kind != PowerWire::Kind::rail || !overlap(rail.box, reach)) continue;
      for (const StrapRule& rule : grid_.rails) {
        rail.layer = rule.layer;
        if (is_on_metal(rail)) return fault(Cause::wire_on_metal, rail);
      }
    }
    return builder_.collision_of(macro.index, macro.placed);
  }

  std::optional<PowerFault> fault_of(const Macro& macro) const {
    const std::vector<SupplyPin>& pins = grid_.pins[macro.index];
    std::optional<PowerFault> fault;
    const auto add = [&](Cause cause, SupplyPin pin, LayerId layer = {}) {
      if (!fault || cause < fault->cause)
        fault = {cause, macro.placed.box, {}, macro.index, layer, pin.pin};
      if (cause == fault->cause && pin.supply != no_supply) fault->supplies.insert(pin.supply);
    };
    for (std::size_t index = 0; index < pins.size(); ++index) {
      if (pins[index].is_wired_by_hand) continue;
      if (pins[index].supply == no_supply || macro.grid == nullptr) {
        add(pins[index].supply == no_supply ? Cause::no_net : Cause::no_grid, pins[index]);
        continue;
      }
      for (const StrapRule& rule : macro.grid->straps) {
        const Axis axis = chip_.library.layers[rule.layer].axis;
        if (macro.placed.box.size()[axis] < rule.offset + rule.group_width())
          add(Cause::too_small_for_straps, pins[index], rule.layer);
      }
      const auto [first, end] = macro.pin_wires[index];
      if (wiring_.is_powered(first)) continue;
      const bool is_crossed = std::ranges::any_of(wiring_.wires().subspan(first, end - first),
                                                  &power::Wire::has_via_above);
      add(is_crossed ? Cause::cut_off : Cause::not_crossed, pins[index]);
    }
    return fault;
  }

  /// Neighbouring ones make one fault.
  void find_unpowered_rails() {
    std::vector<PowerFault>& faults = network_.faults;
    for (int index = 0; index < std::ssize(wiring_.wires()); ++index) {
      const power::Wire& rail = wiring_.wires()[index];
      if (rail.kind != PowerWire::Kind::rail || wiring_.is_powered(index)) continue;
      const Coord pitch = 2 * grid_.rows[0].box.height();
      const auto near = std::ranges::find_if(faults, [&](const PowerFault& fault) {
        return is_of_channel(fault.cause) &&
               overlap(grown(fault.where, {0, pitch, 0, pitch}), rail.box);
      });
      if (near == faults.end()) {
        faults.push_back({Cause::channel_cut_off, rail.box, {rail.supply}, no_macro, rail.layer});
      } else if (near->cause == Cause::channel_cut_off) {
        near->where = hull(near->where, rail.box);
        near->supplies.insert(rail.supply);
      }
    }
  }

  const PowerNetworkBuilder& builder_;
  const Chip& chip_;
  const PowerGrid& grid_;
  Rect core_;
  Rect window_;
  power::Wiring wiring_;
  std::vector<Macro> macros_;
  power::ShapeIndex macro_index_;
  PowerNetwork network_;
};

PowerNetworkBuilder::PowerNetworkBuilder(const Design& design, const PowerGrid& grid)
    : design_(design), chip_(*design.chip), grid_(grid) {
  std::set<LayerId> layers;
  const auto add_layers = [&](const GridRules& rules) {
    for (const StrapRule& rule : rules.straps) layers.insert(rule.layer);
    for (const auto& [lower, upper] : rules.connections) {
      for (int layer = lower.index(); layer <= upper.index(); ++layer) layers.emplace(layer);
    }
  };
  add_layers(grid.core);
  std::ranges::for_each(grid.macro_grids, add_layers);
  std::set<MasterId> masters;
  for (int macro = 0; macro < design.block_count(); ++macro) {
    if (const MasterId master = design.blocks[macro].master; masters.insert(master).second) {
      for (const MasterMetal& metal : design.master_of(macro)->metal())
        metal_[{master, metal.layer}].push_back(metal);
    }
    for (const Orient orient : all_orients) {
      const MacroGrid* own = grid.grid_of(macro, orient);
      const auto [entry, is_new] =
          obstacles_.try_emplace({design.blocks[macro].master, own, is_turned(orient)});
      if (!is_new) continue;
      entry->second = metal_with_halo(chip_.library, *design.master_of(macro),
                                      own != nullptr ? own->halo : Margins{}, is_turned(orient));
      std::erase_if(entry->second,
                    [&](const LayerRect& one) { return !layers.contains(one.layer); });
    }
  }
}

const std::vector<LayerRect>& PowerNetworkBuilder::obstacles_of(int macro, Orient orient) const {
  return obstacles_.at(
      {design_.blocks[macro].master, grid_.grid_of(macro, orient), is_turned(orient)});
}

bool PowerNetworkBuilder::lies_on_metal(int macro, const PlacedBlock& placed,
                                        const PowerWire& shape) const {
  const auto on_layer = metal_.find({design_.blocks[macro].master, shape.layer});
  if (on_layer == metal_.end()) return false;
  const Rect own = placed.to_own(shape.box);
  const std::vector<SupplyPin>& pins = grid_.pins[macro];
  bool is_obstructed = false;
  for (const MasterMetal& metal : on_layer->second) {
    if (!overlap(metal.box, own)) continue;
    const auto pin = std::ranges::find(pins, metal.pin, &SupplyPin::pin);
    const bool is_same_net = pin != pins.end() && pin->supply == shape.supply;
    if (metal.pin && !is_same_net) return true;
    // Obstructions are often drawn over the pins.
    if (is_same_net && metal.box.contains(own)) return false;
    is_obstructed = is_obstructed || !metal.pin;
  }
  return is_obstructed;
}

std::optional<PowerFault> PowerNetworkBuilder::collision_of(int macro,
                                                            const PlacedBlock& placed) const {
  if (design_.blocks[macro].fixed) return std::nullopt;
  const Rect reach = grown(placed.box, oriented(overhang_of(design_, macro), placed.orient));
  for (const PowerWire& wire : grid_.given) {
    if (overlap(wire.box, reach) && lies_on_metal(macro, placed, wire))
      return PowerFault{Cause::wire_on_metal, placed.box, {wire.supply}, macro, wire.layer};
  }
  return std::nullopt;
}

std::vector<Rect> PowerNetworkBuilder::row_cuts(std::span<const PlacedBlock> macros,
                                                const Rect& near) const {
  std::vector<Rect> cuts;
  for (int macro = 0; macro < design_.block_count(); ++macro) {
    const Rect& box = macros[macro].box;
    const Rect cut = grown(box, grid_.row_halo_of(macro, macros[macro].orient));
    const auto is_under = [&](const Rect& rows) { return overlap(rows, box); };
    // Rows that the DEF has cut already stay as they are.
    if (overlap(cut, near) && design_.master_of(macro)->kind == MasterClass::block &&
        std::ranges::any_of(chip_.floor.rows, is_under))
      cuts.push_back(cut);
  }
  return cuts;
}

Rect PowerNetworkBuilder::core_among(std::span<const PlacedBlock> macros) const {
  if (grid_.rows.empty()) return chip_.floor.die;
  const std::vector<Rect> cuts = row_cuts(macros, Rect::everywhere());
  std::optional<Rect> core;
  std::vector<PowerRow> pieces;
  // From both ends inwards, so that most rows cannot add to it.
  for (std::size_t step = 0, count = grid_.rows.size(); step < count; ++step) {
    const PowerRow& row = grid_.rows[step % 2 == 0 ? step / 2 : count - 1 - step / 2];
    if (core && core->contains(row.box)) continue;
    pieces.clear();
    power::add_row_pieces(row, cuts, chip_.floor.first_site.width(), pieces);
    for (const PowerRow& piece : pieces) core = hull(core.value_or(piece.box), piece.box);
  }
  return core.value_or(chip_.floor.die);
}

PowerNetwork PowerNetworkBuilder::built(std::span<const PlacedBlock> macros,
                                        const Rect& window) const {
  Coord reach = chip_.floor.row_height;
  for (const MacroGrid& own : grid_.macro_grids)
    reach = std::max(reach, grown(around_rings(own, {}), own.halo).size().longer());
  for (int macro = 0; macro < design_.block_count(); ++macro)
    reach = std::max(reach, grown(Rect{}, overhang_of(design_, macro)).size().longer());
  const Rect near = grown(window, reach);
  std::vector<int> inside;
  for (int macro = 0; macro < design_.block_count(); ++macro) {
    if (overlap(macros[macro].box, near) && !design_.blocks[macro].is_overlay)
      inside.push_back(macro);
  }
  Build build(*this, core_among(macros), window, static_cast<int>(inside.size()));
  for (const int macro : inside) build.add_macro(macro, macros[macro]);
  const std::vector<Rect> cuts = row_cuts(macros, near);
  std::vector<PowerRow> rows;
  for (const PowerRow& row : grid_.rows) {
    if (overlap(row.box, near))
      power::add_row_pieces(row, cuts, chip_.floor.first_site.width(), rows);
  }
  return build.finish(rows);
}

std::optional<PowerFault> PowerNetworkBuilder::fault_alone(int macro, const PlacedBlock& placed,
                                                           const Rect& core) const {
  if (std::optional<PowerFault> collision = collision_of(macro, placed)) return collision;
  const MacroGrid* own = grid_.grid_of(macro, placed.orient);
  Build build(*this, core, grown(own != nullptr ? around_rings(*own, placed.box) : placed.box, 1),
              1);
  build.add_macro(macro, placed);
  for (PowerFault& fault : build.finish({}).faults) {
    if (fault.macro == macro) return std::move(fault);
  }
  return std::nullopt;
}

}  // namespace quoin
