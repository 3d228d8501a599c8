#include "parsers/lefdef/def_circuit.hpp"

#include <set>

#include <fmt/format.h>

#include "floorplan/chip/pad_nets.hpp"
#include "floorplan/chip/supplies.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/common/core_region.hpp"
#include "parsers/common/name_table.hpp"
#include "parsers/lefdef/def_floor.hpp"
#include "parsers/lefdef/ring_cells.hpp"

namespace quoin {
namespace {

class CircuitBuilder {
 public:
  CircuitBuilder(DefOriginal& original, const lef::Library& library, Reading& reading,
                 const MacroChoice& choice)
      : original_(original),
        lef_(library),
        choice_(choice),
        source_(original.source),
        reading_(reading),
        file_(def::parse(source_, reading)),
        library_(library, source_, {file_.units}, chip_->library) {}

  Circuit build() && {
    reading_.fix_steps(file_.units);
    design_.units = reading_.units();
    design_.name =
        file_.design.empty() ? design_name_of(source_.name()) : std::string(file_.design);
    design_.chip = chip_;
    read_floor(file_, source_, library_, *chip_, circuit_.constraints);
    for (const def::Component& component : file_.components) add_component(component);
    require_sane_area(design_, {source_.name()});
    if (!file_.rows.empty())
      chip_->floor.cut_for_macros = block_gaps_in_rows(
          design_, circuit_.placement, source_.origin_of(file_.rows[0].site), circuit_.constraints);
    if (!fixed_cells_.empty())
      add_rule(Blockage{fixed_cells_, "a fixed cell"}, {}, first_fixed_cell_);
    for (const def::Blockage& blockage : file_.blockages) add_blockage(blockage);
    add_regions();
    add_nets();
    add_supplies();
    add_pad_ring();
    connect_supplies();
    chip_->core_supplies = find_core_supplies(design_);
    warn_of_overhangs();
    original_.blockages = std::move(file_.blockages);
    original_.sections = std::move(file_.sections);
    original_.end = file_.end;
    original_.rows = std::move(file_.rows);
    original_.tracks = std::move(file_.tracks);
    original_.divider = file_.divider;
    return std::move(circuit_);
  }

 private:
  void add_rule(RuleKind kind, std::vector<int> blocks, std::string_view word, bool soft = false) {
    circuit_.constraints.rules.push_back(
        {std::move(kind), std::move(blocks), soft, source_.origin_of(word)});
  }

  void add_pad_ring() {
    std::optional<Coord> offset;
    if (choice_.pad_offset) offset = reading_.scale(*choice_.pad_offset, {}, "--pad-offset");
    std::optional<PadRing>& ring = chip_->ring = read_pad_ring(circuit_, lef_, library_, offset);
    if (offset && !ring) reading_.warn({}, "--pad-offset has no effect, as the design has no pads");
    if (!ring) return;
    emphasize_pad_nets(*ring, design_);
    for (const CellId cell : ring->loose_pieces) design_.cells[cell].fixed = true;
    const auto is_corner = [&](CellId cell) { return design_.cells[cell].master == ring->corner; };
    if (ring->is_open() &&
        (ring->loose_pieces.size() > 4 || !std::ranges::all_of(ring->loose_pieces, is_corner)))
      reading_.warn({source_.name()},
                    fmt::format("of the design's {} unplaced corners and fillers, those that the "
                                "ring does not need stay unplaced",
                                ring->loose_pieces.size()));
  }

  bool is_macro(const Master& master) const {
    // Multi-bit flip-flops are up to this tall.
    constexpr Coord tallest_cell_rows = 4;
    const Coord row = chip_->floor.row_height;
    return master.kind == MasterClass::block || master.kind == MasterClass::ring ||
           (master.kind == MasterClass::core && row > 0 &&
            master.size.height > tallest_cell_rows * row) ||
           std::ranges::any_of(choice_.masters, [&](const std::string& pattern) {
             return matches_any_spelling(master.name, pattern);
           });
  }

  void add_component(const def::Component& component) {
    const MasterId master = library_.master(component.master, component.name);
    const MasterClass kind = chip_->library.masters[master].kind;
    const Size size = chip_->library.masters[master].size;
    const ModuleId module = chip_->hierarchy.add_path_of(component.name, file_.divider);
    const auto& at = component.position;
    const PlacedBlock placed =
        at ? PlacedBlock{Rect::at(at->corner, oriented(size, at->orient)), at->orient}
           : PlacedBlock::nowhere();

    if (!is_macro(chip_->library.masters[master]) &&
        !(kind == MasterClass::cover && reading_.is_macro(component.name))) {
      // Pads and covers take no room from the cells, and do not move with them.
      const bool is_fixed =
          component.fixed || kind == MasterClass::pad || kind == MasterClass::cover;
      names_.add(source_, component.name, {Owner::cell, static_cast<int>(design_.cells.size())});
      design_.cells.push_back({std::string(component.name), size, is_fixed, master, module});
      circuit_.placement.cells.push_back(placed);
      cell_names_.push_back(component.name);
      original_.cell_places.push_back(
          component.status_text.empty() ? component.semicolon.substr(0, 0) : component.status_text);
      if (is_fixed && at && kind != MasterClass::cover &&
          overlap(placed.box, circuit_.constraints.frame())) {
        if (fixed_cells_.empty()) first_fixed_cell_ = component.name;
        fixed_cells_.push_back(placed.box);
      }
      return;
    }
    const bool is_overlay =
        component.is_cover || (component.fixed && chip_->library.masters[master].outline.empty() &&
                               placed.box.contains(circuit_.constraints.frame()));
    const bool is_fixed = is_overlay || (component.fixed && !choice_.moves_fixed);
    const int block = design_.block_count();
    names_.add(source_, component.name, {Owner::block, block});
    design_.blocks.push_back({.name = std::string(component.name),
                              .size = size,
                              .fixed = is_fixed,
                              .master = master,
                              .module = module,
                              .is_overlay = is_overlay,
                              .outline = chip_->library.masters[master].outline});
    circuit_.placement.blocks.push_back(placed);
    original_.macros.push_back(component);
    if (is_fixed) add_rule(Fixed{placed.box.low(), placed.orient}, {block}, component.name);
    if (component.halo) add_rule(Halo{*component.halo}, {block}, component.name);
  }

  const NameTable::Entry& component_named(std::string_view name) {
    const NameTable::Entry* entry = names_.find_any_spelling(name);
    if (entry == nullptr)
      source_.fail(name, fmt::format("there is no component {}{}", quote(name),
                                     names_.suggestion_for(name)));
    return *entry;
  }

  void add_blockage(const def::Blockage& blockage) {
    int carrier = -1;
    if (!blockage.component.empty()) {
      const auto [owner, index] = component_named(blockage.component);
      if (owner == Owner::block) original_.attached.push_back({index, blockage});
      if (owner == Owner::block && !design_.blocks[index].fixed &&
          circuit_.placement.blocks[index].placed)
        carrier = index;
    }
    const LayerId layer = library_.layer(blockage.layer);
    std::vector<Rect> boxes;
    for (const def::Shape& shape : blockage.shapes) {
      for (const Rect& box : shape.boxes()) {
        if (blockage.is_placement) boxes.push_back(box);
        if (layer && carrier < 0) chip_->floor.routing_blockages.push_back({layer, box});
      }
    }
    if (boxes.empty() || (blockage.open_share && carrier >= 0)) return;
    // A soft blockage over a whole region is there to keep out the cells of others.
    const auto is_covered = [&](const def::Region& region) { return region.boxes == boxes; };
    if (blockage.is_soft && std::ranges::any_of(file_.regions, is_covered)) return;
    if (blockage.open_share) {
      for (const Rect& box : boxes)
        chip_->floor.cell_blockages.push_back({box, *blockage.open_share});
    } else if (carrier >= 0) {
      for (Rect& box : boxes) box = circuit_.placement.blocks[carrier].to_own(box);
      add_rule(AttachedBlockage{boxes, design_.blocks[carrier].size}, {carrier}, blockage.start);
    } else {
      add_rule(Blockage{boxes}, {}, blockage.start);
    }
  }

  /// By region: the components that it holds, each once.
  std::map<std::string_view, std::vector<NameTable::Entry>> region_members() {
    std::map<std::string_view, std::vector<NameTable::Entry>> members;
    for (const def::Region& region : file_.regions) members[region.name];
    std::set<std::tuple<std::string_view, Owner, int>> known;
    const auto add = [&](std::string_view region, std::string_view component) {
      if (!members.contains(region)) source_.fail(region, "there is no region " + quote(region));
      const NameTable::Entry* entry = names_.find_any_spelling(component);
      if (entry == nullptr)
        reading_.warn(source_.origin_of(component),
                      fmt::format("there is no component {}, so region {} goes without it",
                                  quote(component), quote(region)));
      if (entry != nullptr && known.emplace(region, entry->owner, entry->index).second)
        members[region].push_back(*entry);
    };
    for (const def::Component& component : file_.components) {
      if (!component.region.empty()) add(component.region, component.name);
    }
    for (const def::Group& group : file_.groups) {
      for (const std::string_view pattern :
           group.region.empty() ? std::span<const std::string_view>() : group.patterns) {
        if (pattern.find_first_of("*?") == std::string_view::npos) {
          add(group.region, pattern);
          continue;
        }
        for (const def::Component& component : file_.components) {
          if (matches_pattern(component.name, pattern)) add(group.region, component.name);
        }
      }
    }
    return members;
  }

  void add_regions() {
    auto members = region_members();
    for (const def::Region& region : file_.regions) {
      const bool is_fence = same_word(region.type, "FENCE");
      std::vector<int> blocks;
      std::vector<CellId> cells;
      auto& names = original_.regions.emplace_back(region, std::set<std::string_view>()).second;
      for (const auto [owner, index] : members[region.name]) {
        names.insert(owner == Owner::block ? original_.macros[index].name : cell_names_[index]);
        if (owner == Owner::block && !design_.blocks[index].fixed) blocks.push_back(index);
        if (owner == Owner::cell && !design_.cells[CellId(index)].fixed) cells.emplace_back(index);
      }
      std::ranges::sort(blocks);
      add_rule(Region{region.boxes, is_fence}, blocks, region.name,
               same_word(region.type, "GUIDE"));
      circuit_.constraints.cell_regions.push_back({region.boxes, is_fence, std::move(cells)});
    }
  }

  void add_nets() {
    NameTable io_pins;
    for (const def::IoPin& pin : file_.pins) {
      // A supply may be listed once for each port.
      const NameTable::Entry* known = io_pins.find(pin.name);
      add_metal(pin.net,
                TerminalId(known != nullptr ? known->index : std::ssize(design_.terminals)),
                pin.shapes);
      if (known != nullptr) continue;
      io_pins.add(source_, pin.name, {Owner::terminal, static_cast<int>(design_.terminals.size())});
      design_.terminals.push_back({.name = std::string(pin.name),
                                   .position = pin.position,
                                   .direction = pin.direction,
                                   .is_supply = pin.is_supply,
                                   .layer = library_.layer(pin.layer)});
      original_.pins.add(pin);
    }
    std::vector<Pin> pins;
    for (const def::Net& net : file_.nets) {
      pins.clear();
      for (const auto& [owner, pin] :
           std::span(file_.connections).subspan(net.first_connection, net.connection_count)) {
        if (owner == "VPIN") continue;
        if (owner == "*") {
          // A pin is on one net only, so a name that comes again adds nothing.
          if (!starred_pins_.insert(pin).second) continue;
          std::ranges::copy_if(pins_named(pin), std::back_inserter(pins), [&](const Pin& one) {
            return design_.master_pin_of(one)->use != PinUse::supply;
          });
        } else if (!same_word(owner, "PIN") || (owner != "PIN" && names_.find(owner) != nullptr)) {
          pins.push_back(pin_of(component_named(owner), pin));
        } else if (const NameTable::Entry* terminal = io_pins.find_any_spelling(pin)) {
          pins.push_back({Owner::terminal, terminal->index});
        } else {
          reading_.warn(source_.origin_of(pin),
                        fmt::format("PINS does not list {}, so it has no position", quote(pin)));
        }
      }
      design_.add_net(std::string(net.name), pins, net.weight);
    }
  }

  void add_metal(std::string_view net, TerminalId pin, std::span<const def::Metal> shapes) {
    FixedMetal metal{std::string(net), pin};
    for (const auto& [name, box] : shapes) {
      if (const LayerId layer = library_.layer(name)) metal.shapes.push_back({layer, box});
    }
    if (!metal.shapes.empty()) chip_->floor.fixed_metal.push_back(std::move(metal));
  }

  void connect_supply(const Pin& pin, std::string_view net) {
    const MasterPin* own = design_.master_pin_of(pin);
    if (own == nullptr || own->use != PinUse::supply) return;
    if (pin.owner == Owner::block) {
      connection_of(design_.blocks[pin.index].supplies, pin.master_pin).net = net;
    } else if (Pad* pad = chip_->ring ? chip_->ring->pad(pin.cell()) : nullptr) {
      connection_of(pad->supplies, pin.master_pin).net = net;
    } else if (chip_->library.masters[design_.cells[pin.cell()].master].kind == MasterClass::core) {
      chip_->cell_supplies[own->name].emplace(net);
    }
  }

  void connect_supplies(const def::Net& net) {
    for (const auto& [owner, name] :
         std::span(file_.connections).subspan(net.first_connection, net.connection_count)) {
      if (owner == "*" && starred_supplies_.insert(name).second) {
        for (const Pin& pin : pins_named(name)) connect_supply(pin, net.name);
      } else if (const NameTable::Entry* entry = names_.find_any_spelling(owner)) {
        connect_supply({entry->owner, entry->index, {}, find_pin(master_of(*entry), name)},
                       net.name);
      }
    }
  }

  /// A supply pin that a netlist ties to 1'b0 or 1'b1 is on no net in particular.
  void connect_supplies() {
    for (const def::Net& net : file_.supplies) {
      const std::string_view leaf = net.name.substr(net.name.rfind('/') + 1);
      if (!leaf.starts_with("one_") && !leaf.starts_with("zero_")) connect_supplies(net);
    }
    for (const def::Net& net : file_.nets) {
      // Most nets are plain signals, which need not be looked up again.
      if (net.connection_count > 0 && file_.connections[net.first_connection].owner == "*")
        connect_supplies(net);
    }
    for (const Net& net : design_.nets) {
      // Synthesis gives a pin that it leaves open a net of its own.
      if (net.pin_count < 2) continue;
      for (const Pin& pin : design_.pins_of(net)) connect_supply(pin, net.name);
    }
  }

  void warn_of_overhangs() {
    const Library& library = chip_->library;
    std::set<MasterId> named;
    for (const Block& block : design_.blocks) {
      const Master& master = library.masters[block.master];
      if (master.overhang.empty() || block.fixed || !named.insert(block.master).second) continue;
      Rect all = Rect::at({}, master.size);
      for (const MasterMetal& metal : master.overhang) all = hull(all, metal.box);
      const auto [left, bottom, right, top] = margins_between(Rect::at({}, master.size), all);
      reading_.warn(library_.origin_of(block.master),
                    fmt::format("the metal of {} reaches {} beyond its SIZE; other macros are kept "
                                "clear of it",
                                quote(master.name),
                                design_.units.text(std::max({left, bottom, right, top}))));
    }
  }

  /// A signal pin on a supply is a constant.
  void add_supplies() {
    for (const def::Net& net : file_.supplies) {
      add_metal(net.name, {}, net.wires);
      if (!net.level) continue;
      ConstantNet constant{std::string(net.name), *net.level};
      for (const auto& [owner, name] :
           std::span(file_.connections).subspan(net.first_connection, net.connection_count)) {
        const NameTable::Entry* entry = owner == "PIN" ? nullptr : names_.find_any_spelling(owner);
        if (entry == nullptr) continue;
        const Pin pin = pin_of(*entry, name);
        if (pin.master_pin && design_.master_pin_of(pin)->use != PinUse::supply)
          constant.pins.push_back(pin);
      }
      if (!constant.pins.empty()) design_.constant_nets.push_back(std::move(constant));
    }
  }

  MasterPinId find_pin(MasterId master, std::string_view name) const {
    return file_.bus_delimiters == "[]"
               ? library_.pin(master, name)
               : library_.pin(master, with_square_brackets(name, file_.bus_delimiters));
  }

  /// For "( * name )": that pin of every component that has it.
  std::vector<Pin> pins_named(std::string_view name) const {
    std::vector<Pin> pins;
    const auto add = [&](Owner owner, int index, MasterId master) {
      if (const MasterPinId id = find_pin(master, name))
        pins.push_back({owner, index, chip_->library.masters[master].pins[id].offset, id});
    };
    for (int block = 0; block < design_.block_count(); ++block)
      add(Owner::block, block, design_.blocks[block].master);
    for (const CellId cell : design_.cells.ids())
      add(Owner::cell, cell.index(), design_.cells[cell].master);
    return pins;
  }

  MasterId master_of(const NameTable::Entry& entry) const {
    return entry.owner == Owner::block ? design_.blocks[entry.index].master
                                       : design_.cells[CellId(entry.index)].master;
  }

  Pin pin_of(const NameTable::Entry& entry, std::string_view name) {
    const MasterId master = master_of(entry);
    if (const MasterPinId pin = find_pin(master, name))
      return {entry.owner, entry.index, chip_->library.masters[master].pins[pin].offset, pin};
    if (missing_pins_.emplace(master, name).second) {
      reading_.warn(source_.origin_of(name),
                    fmt::format("the macro at {} has no pin {}, so its centre stands in",
                                library_.origin_of(master).text(), quote(name)));
    }
    return {entry.owner, entry.index};
  }

  DefOriginal& original_;
  const lef::Library& lef_;
  const MacroChoice& choice_;
  const Source& source_;
  Reading& reading_;
  def::File file_;
  Circuit circuit_;
  Design& design_ = circuit_.design;
  std::shared_ptr<Chip> chip_ = std::make_shared<Chip>();
  LibraryBuilder library_;
  NameTable names_;
  std::vector<std::string_view> cell_names_;
  std::vector<Rect> fixed_cells_;
  std::set<std::string_view> starred_pins_;
  std::set<std::string_view> starred_supplies_;
  std::string_view first_fixed_cell_;
  std::set<std::pair<MasterId, std::string_view>> missing_pins_;
};

}  // namespace

const def::Section* DefOriginal::section(std::string_view name) const {
  const auto found = std::ranges::find_if(
      sections, [&](const def::Section& one) { return same_word(one.keyword, name); });
  return found != sections.end() ? &*found : nullptr;
}

Circuit read_def_circuit(const std::shared_ptr<DefOriginal>& original, const lef::Library& library,
                         Reading& reading, const MacroChoice& choice) {
  for (const std::string& pattern : choice.masters) {
    if (std::ranges::any_of(library.macros, [&](const auto& macro) {
          return matches_any_spelling(macro.first, pattern);
        }))
      continue;
    Suggestion suggestion(pattern);
    for (const auto& macro : library.macros) suggestion.consider(macro.first);
    throw InputError(
        fmt::format("--macro {} matches no master{}", quote(pattern), suggestion.text()));
  }
  Circuit circuit = CircuitBuilder(*original, library, reading, choice).build();
  circuit.def = original;
  return circuit;
}

}  // namespace quoin
