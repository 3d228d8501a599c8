// Builds a power grid around given macros as OpenROAD's tapcell and pdngen would, and finds what it
// does not reach.
#pragma once

#include <map>
#include <set>

#include "constraints/power/wiring.hpp"
#include "floorplan/netlist/placement.hpp"

namespace quoin {

struct PowerFault {
  enum class Cause : std::uint8_t {
    /// Of a macro, in the order in which they hide each other.
    no_net,
    no_grid,
    too_small_for_straps,
    not_crossed,
    cut_off,
    wire_on_metal,
    via_through_metal,
    /// Of the rails or straps in a channel.
    no_room_for_strap,
    channel_cut_off,
    /// Of the core.
    no_rails,
    ring_outside_die,
    ring_on_pads,
    ring_beyond_pads,
    pads_not_joined,
  };

  Cause cause = Cause::not_crossed;
  Rect where;
  std::set<int> supplies;
  int macro = power::no_macro;
  /// The layer and the first pin that the cause concerns, if any.
  LayerId layer;
  MasterPinId pin;
  /// Of the wire that lies on a macro's metal.
  PowerWire::Kind wire = PowerWire::Kind::given;
};

constexpr bool is_short(PowerFault::Cause cause) {
  using enum PowerFault::Cause;
  return cause == wire_on_metal || cause == via_through_metal || cause == ring_on_pads ||
         cause == ring_beyond_pads;
}

constexpr bool is_of_channel(PowerFault::Cause cause) {
  return cause == PowerFault::Cause::no_room_for_strap ||
         cause == PowerFault::Cause::channel_cut_off;
}

struct PowerNetwork {
  /// These two are kept only for a whole chip. The pins of macros are among the wires.
  std::vector<power::Wire> wires;
  std::vector<power::Via> vias;
  std::vector<PowerFault> faults;
};

class PowerNetworkBuilder {
 public:
  PowerNetworkBuilder(const Design& design, const PowerGrid& grid);

  /// With a `window`, only what lies in it is built, and the rest is taken to be powered.
  PowerNetwork built(std::span<const PlacedBlock> macros,
                     const Rect& window = Rect::everywhere()) const;
  /// The fault that a macro would have with no other near it. This is far quicker.
  std::optional<PowerFault> fault_alone(int macro, const PlacedBlock& placed,
                                        const Rect& core) const;
  /// The box around the rows that the macros leave. Straps start from it, and end with it.
  Rect core_among(std::span<const PlacedBlock> macros) const;

 private:
  class Build;

  /// Whether the shape lies on an obstruction of the macro, or on a pin of another net.
  bool lies_on_metal(int macro, const PlacedBlock& placed, const PowerWire& shape) const;
  /// With a wire that the DEF has.
  std::optional<PowerFault> collision_of(int macro, const PlacedBlock& placed) const;
  std::vector<Rect> row_cuts(std::span<const PlacedBlock> macros, const Rect& near) const;
  /// From the macro's lower left in orientation N: what other grids must keep out of.
  const std::vector<LayerRect>& obstacles_of(int macro, Orient orient) const;

  const Design& design_;
  const Chip& chip_;
  const PowerGrid& grid_;
  std::map<std::tuple<MasterId, const MacroGrid*, bool>, std::vector<LayerRect>> obstacles_;
  /// By master and layer, as it is drawn.
  std::map<std::pair<MasterId, LayerId>, std::vector<MasterMetal>> metal_;
};

}  // namespace quoin
