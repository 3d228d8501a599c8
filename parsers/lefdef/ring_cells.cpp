#include "parsers/lefdef/ring_cells.hpp"

#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

/// A corner or a filler is at least this share of the shallowest pad's depth.
constexpr double least_depth_share = 0.8;

/// Some libraries call their corner a spacer.
bool is_corner(const lef::Macro& macro) {
  constexpr double least_squareness = 0.9;
  if (macro.kind == MasterClass::endcap) return macro.is_for_ring();
  return macro.kind == MasterClass::pad && same_word(macro.subclass, "SPACER") &&
         macro.size.x >= least_squareness * macro.size.y;
}

bool is_filler(const lef::Macro& macro) {
  return macro.kind == MasterClass::pad && same_word(macro.subclass, "SPACER") && !is_corner(macro);
}

/// As the lower left corner, its rails must end at its right and its top.
Orient lower_left_orient(const lef::Macro& macro, const Master& master) {
  Point ends;
  for (const MasterPin& pin : master.pins) {
    for (const auto& [layer, box] : pin.supply_shapes) {
      for (const Axis axis : both_axes)
        ends[axis] +=
            (box.high()[axis] >= master.size[axis] ? 1 : 0) - (box.low()[axis] <= 0 ? 1 : 0);
    }
  }
  Orient orient = Orient::N;
  if (ends.x != 0 ? ends.x < 0 : is_one_of(macro.subclass, "BOTTOMRIGHT", "TOPRIGHT"))
    orient = mirrored(orient, Axis::x);
  if (ends.y != 0 ? ends.y < 0 : is_one_of(macro.subclass, "TOPLEFT", "TOPRIGHT"))
    orient = mirrored(orient, Axis::y);
  return orient;
}

class RingReader {
 public:
  RingReader(const Circuit& circuit, const lef::Library& lef, LibraryBuilder& builder)
      : design_(circuit.design),
        placement_(circuit.placement),
        library_(design_.chip->library),
        lef_(lef),
        builder_(builder) {}

  std::optional<PadRing> read(std::optional<Coord> offset) && {
    find_pads();
    if (ring_.pads.empty()) return std::nullopt;
    follow_nets();
    find_power_pads();
    choose_corner();
    choose_fillers();
    find_outer_box(offset);
    return std::move(ring_);
  }

 private:
  const lef::Macro& macro_of(CellId cell) const {
    return builder_.macro(design_.cells[cell].master);
  }

  void find_pads() {
    for (const CellId cell : design_.cells.ids()) {
      const lef::Macro& macro = macro_of(cell);
      const bool is_placed = placement_.cells[cell].placed;
      if (is_corner(macro) || is_filler(macro)) {
        (is_placed ? ring_.given_pieces : ring_.loose_pieces).push_back(cell);
      } else if (macro.kind == MasterClass::pad &&
                 (is_placed || !same_word(macro.subclass, "AREAIO") ||
                  macro.size.y > macro.size.x)) {
        ring_.pads.push_back({cell, !is_placed, true});
        ring_.depth = std::max(ring_.depth, design_.cells[cell].size.height);
        least_depth_ = std::min(least_depth_, macro.size.y);
      }
    }
  }

  /// The pins that go to the core show which side of a pad faces it.
  void follow_nets() {
    double upward = 0;
    for (const Net& net : design_.nets) {
      const std::span<const Pin> pins = design_.pins_of(net);
      const auto port = std::ranges::find(pins, Owner::terminal, &Pin::owner);
      const Pin* bond = nullptr;
      for (const Pin& pin : pins) {
        Pad* pad = pin.owner == Owner::cell && pin.master_pin ? ring_.pad(pin.cell()) : nullptr;
        if (pad == nullptr) continue;
        if (design_.master_pin_of(pin)->use != PinUse::supply) {
          if (!same_word(macro_of(pad->cell).subclass, "POWER")) pad->is_supply = false;
          if (port == pins.end()) upward += pin.offset.y;
        }
        if (bond_area(&pin) > bond_area(bond)) bond = &pin;
      }
      if (port != pins.end() && bond != nullptr)
        ring_.ports.push_back({port->terminal(), bond->cell(),
                               design_.master_pin_of(*bond)->bond_shape, pins.size() == 2});
    }
    std::ranges::stable_sort(ring_.ports, {}, &PadPort::terminal);
    ring_.bottom_orient = upward < 0 ? Orient::FS : Orient::N;
  }

  /// In a library that has no CLASS PAD POWER, any pad without a signal may be one.
  void find_power_pads() {
    const auto is_so_called = [](const lef::Macro& macro) {
      return macro.kind == MasterClass::pad && same_word(macro.subclass, "POWER");
    };
    const bool has_class = std::ranges::any_of(
        lef_.macros, [&](const auto& entry) { return is_so_called(entry.second); });
    for (Pad& pad : ring_.pads) {
      const lef::Macro& macro = macro_of(pad.cell);
      const bool has_signals = std::ranges::any_of(
          macro.pins, [](const auto& pin) { return pin.second.use != PinUse::supply; });
      pad.is_power_pad = is_so_called(macro) || (pad.is_supply && !(has_class && has_signals));
    }
  }

  Area bond_area(const Pin* pin) const {
    return pin != nullptr ? design_.master_pin_of(*pin)->bond_shape.box.area() : 0;
  }

  /// Of several, the one that the design has, or else the nearest to the pads in depth.
  void choose_corner() {
    const std::pair<const std::string, lef::Macro>* best = nullptr;
    const auto misfit = [&](const auto& entry) {
      const auto is_its = [&](CellId cell) { return &macro_of(cell) == &entry.second; };
      const bool is_used = std::ranges::any_of(ring_.given_pieces, is_its) ||
                           std::ranges::any_of(ring_.loose_pieces, is_its);
      return std::pair(!is_used, std::abs(entry.second.size.y - least_depth_));
    };
    for (const auto& entry : lef_.macros) {
      if (is_corner(entry.second) && entry.second.size.y >= least_depth_share * least_depth_ &&
          (best == nullptr || misfit(entry) < misfit(*best)))
        best = &entry;
    }
    ring_.corner_size = {ring_.depth, ring_.depth};
    if (best == nullptr) return;
    ring_.corner = builder_.master(best->first, best->first);
    ring_.corner_size = library_.masters[ring_.corner].size;
    ring_.corner_orient = lower_left_orient(best->second, library_.masters[ring_.corner]);
    ring_.depth = std::max(ring_.depth, ring_.corner_size.longer());
  }

  /// A spacer with fewer supplies than others is there to break them.
  void choose_fillers() {
    std::map<double, const std::string*, std::greater<>> by_width;
    std::size_t most_pins = 0;
    const std::string& site = macro_of(ring_.pads[0].cell).site;
    for (const auto& [name, macro] : lef_.macros) {
      if (!is_filler(macro) || macro.size.x <= 0 || macro.pins.size() < most_pins ||
          macro.size.y < least_depth_share * least_depth_ ||
          macro.size.y * least_depth_share > least_depth_)
        continue;
      if (macro.pins.size() > most_pins) by_width.clear();
      most_pins = macro.pins.size();
      by_width.emplace(macro.size.x, &name);
    }
    for (const auto& [width, name] : by_width)
      ring_.fillers.push_back(builder_.master(*name, *name));
    const auto width_of = [&](MasterId filler) { return library_.masters[filler].size.width; };
    ring_.step =
        std::max(library_.grid, ring_.fillers.empty() ? 1 : width_of(ring_.fillers.back()));
    std::erase_if(ring_.fillers,
                  [&](MasterId filler) { return width_of(filler) % ring_.step != 0; });
    if (const auto known = lef_.sites.find(site); known != lef_.sites.end() && known->second.is_pad)
      ring_.site = builder_.site(known->first);
  }

  /// A ring that is begun says itself where it lies, on each side that has a cell.
  void find_outer_box(std::optional<Coord> offset) {
    const Rect& die = design_.chip->floor.die;
    std::vector<Rect> boxes;
    for (const Pad& pad : ring_.pads) {
      if (!pad.is_loose) boxes.push_back(placement_.cells[pad.cell].box);
    }
    for (const CellId cell : ring_.given_pieces) boxes.push_back(placement_.cells[cell].box);
    std::array<std::optional<Coord>, 4> rooms;
    for (const Rect& box : boxes) {
      const Margins room = margins_between(box, die);
      const std::array each{room.left, room.bottom, room.right, room.top};
      const bool is_a_corner = ring_.corner && box.size() == ring_.corner_size;
      for (int side = 0; side < 4; ++side) {
        if (is_a_corner ? each[side] < each[(side + 2) % 4] : each[side] == std::ranges::min(each))
          rooms[side] = std::min(rooms[side].value_or(unbounded), each[side]);
      }
    }
    for (const std::optional<Coord>& room : rooms) offset = offset ? offset : room;
    ring_.fit_into(die, offset.value_or(0));
    const Margins usual = margins_between(ring_.outer, die);
    ring_.outer =
        grown(die, -Margins{rooms[0].value_or(usual.left), rooms[1].value_or(usual.bottom),
                            rooms[2].value_or(usual.right), rooms[3].value_or(usual.top)});
  }

  const Design& design_;
  const Placement& placement_;
  const Library& library_;
  const lef::Library& lef_;
  LibraryBuilder& builder_;
  PadRing ring_;
  /// In microns.
  double least_depth_ = max_coord;
};

}  // namespace

std::optional<PadRing> read_pad_ring(const Circuit& circuit, const lef::Library& lef,
                                     LibraryBuilder& builder, std::optional<Coord> offset) {
  return RingReader(circuit, lef, builder).read(offset);
}

}  // namespace quoin
