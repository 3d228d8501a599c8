#include "parsers/lefdef/def_circuit.hpp"

#include <cmath>
#include <numeric>
#include <set>

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "floorplan/region.hpp"
#include "parsers/name_table.hpp"

namespace quoin {
namespace {

class CircuitBuilder {
 public:
  CircuitBuilder(DefOriginal& original, const lef::Library& library, Reading& reading)
      : original_(original),
        source_(original.source),
        library_(library),
        reading_(reading),
        file_(def::parse(source_, reading)) {}

  Circuit build() && {
    reading_.fix_steps(file_.units);
    design_.units = reading_.units();
    design_.name =
        file_.design.empty() ? design_name_of(source_.name()) : std::string(file_.design);
    add_floor();
    add_tracks();
    for (const def::Component& component : file_.components) add_component(component);
    require_sane_area(design_, {source_.name()});
    if (!fixed_cells_.empty())
      add_rule(Blockage{fixed_cells_, "a fixed cell"}, {}, first_fixed_cell_);
    for (const def::Blockage& blockage : file_.blockages) add_blockage(blockage);
    add_regions();
    add_nets();
    return std::move(circuit_);
  }

 private:
  void add_rule(RuleKind kind, std::vector<int> blocks, std::string_view word, bool soft = false) {
    circuit_.constraints.rules.push_back(
        {std::move(kind), std::move(blocks), soft, source_.origin_of(word)});
  }

  Spot scaled(Spot microns) const {
    return {microns.x * static_cast<double>(file_.units),
            microns.y * static_cast<double>(file_.units)};
  }

  /// Rounded up, as a LEF may have a finer grid than the DEF.
  Size size_of(Spot microns, std::string_view user) const {
    const Spot size = scaled(microns);
    if (std::max(size.x, size.y) > double{max_coord}) {
      source_.fail(user, fmt::format("{} is larger than the limit of {}", quote(user),
                                     design_.units.text(max_coord)));
    }
    return {static_cast<Coord>(std::ceil(size.x - 1e-6)),
            static_cast<Coord>(std::ceil(size.y - 1e-6))};
  }

  template <class Value>
  const Value& look_up(const lef::ByName<Value>& table, std::string_view name,
                       std::string_view user) const {
    if (const auto found = table.find(name); found != table.end()) return found->second;
    Suggestion suggestion(name);
    for (const auto& known : table) suggestion.consider(known.first);
    source_.fail(name, fmt::format("{} {}, which no LEF defines{}; give each LEF with --lef", user,
                                   quote(name), suggestion.text()));
  }

  /// The core is the box around the rows. Gaps in the rows are no obstacle: they are usually left
  /// from where the macros were before.
  void add_floor() {
    std::vector<Rect> rows;
    for (const def::Row& row : file_.rows) {
      const Rect site =
          Rect::at(row.first.corner,
                   oriented(size_of(look_up(library_.sites, row.site, "a row uses site"), row.site),
                            row.first.orient));
      rows.push_back(hull(site, site.moved(row.span)));
    }
    const std::vector<Rect> die = file_.die.boxes();
    if (die.empty() && !file_.die.corners.empty())
      source_.fail(file_.die.text, "DIEAREA encloses no area");
    if (die.empty() && rows.empty())
      source_.fail(source_.end(), "the design has neither DIEAREA nor rows");
    chip_.die = hull(die.empty() ? rows : die);
    const Rect core = rows.empty() ? chip_.die : intersection(hull(rows), chip_.die);
    if (!core.has_area()) source_.fail(file_.rows[0].site, "the rows lie outside DIEAREA");
    circuit_.constraints.outline = core;
    if (die.size() > 1)
      add_rule(Blockage{uncovered(core, die), "the edge of the die"}, {}, file_.die.text);

    constexpr Coord millionths = 1'000'000;
    const Coord grid = std::llround(std::min(library_.grid, 100.0) * millionths) * file_.units;
    chip_.grid = grid == 0 ? 1 : grid / std::gcd(grid, millionths);
  }

  void add_tracks() {
    for (const def::TrackSet& set : file_.tracks) {
      const auto layer = library_.layers.find(set.layer);
      if (layer == library_.layers.end() || layer->second != set.axis) continue;
      const auto [at, is_new] = layer_index_.emplace(set.layer, chip_.layers.size());
      if (is_new) chip_.layers.push_back({set.axis});
      chip_.layers[at->second].tracks.push_back(set.tracks);
    }
  }

  Spot offset_in(const lef::Macro& macro, Spot microns, Size size) const {
    return std::isfinite(microns.x) && macro.size != Spot{}
               ? scaled(microns) - Rect::at({}, size).center()
               : Spot{};
  }

  int master_index(std::string_view name, const lef::Macro& macro, Size size) {
    const auto [at, is_new] = master_index_.emplace(name, chip_.masters.size());
    if (!is_new) return at->second;
    Master& master = chip_.masters.emplace_back(Master{std::string(name), macro.orients});
    for (const auto& [pin_name, pin] : macro.pins) {
      const auto layer = layer_index_.find(pin.layer);
      if (!pin.is_supply && layer != layer_index_.end())
        master.pins.push_back({layer->second, offset_in(macro, pin.first_center, size)});
    }
    return at->second;
  }

  void add_component(const def::Component& component) {
    const auto known = library_.macros.find(component.master);
    const lef::Macro& macro =
        known != library_.macros.end()
            ? known->second
            : look_up(library_.macros, component.master,
                      fmt::format("component {} uses master", quote(component.name)));
    if (macro.rival) {
      throw InputError(*macro.rival, fmt::format("macro {} has another size at {}",
                                                 quote(component.master), macro.origin.text()));
    }
    const Size size = size_of(macro.size, component.master);
    const auto& at = component.position;
    const PlacedBlock placed =
        at ? PlacedBlock{Rect::at(at->corner, oriented(size, at->orient)), at->orient}
           : PlacedBlock::nowhere();

    if (macro.kind != lef::Class::block) {
      // Pads and covers are for other tools to place, and take no room from the cells.
      const bool is_fixed = component.fixed || macro.kind != lef::Class::cell;
      names_.add(source_, component.name, {Owner::cell, static_cast<int>(design_.cells.size())});
      design_.cells.push_back({std::string(component.name), size, is_fixed});
      circuit_.placement.cells.push_back(placed);
      cell_macros_.push_back(&macro);
      if (is_fixed && at && macro.kind != lef::Class::cover &&
          overlap(placed.box, circuit_.constraints.frame())) {
        if (fixed_cells_.empty()) first_fixed_cell_ = component.name;
        fixed_cells_.push_back(placed.box);
      }
      return;
    }
    const int block = design_.block_count();
    names_.add(source_, component.name, {Owner::block, block});
    design_.blocks.push_back({.name = std::string(component.name),
                              .size = size,
                              .fixed = component.fixed,
                              .master = master_index(component.master, macro, size)});
    circuit_.placement.blocks.push_back(placed);
    block_macros_.push_back(&macro);
    original_.macros.push_back(component);
    if (component.fixed) add_rule(Fixed{placed.box.low(), placed.orient}, {block}, component.name);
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
      if (owner == Owner::block && !design_.blocks[index].fixed &&
          circuit_.placement.blocks[index].placed)
        carrier = index;
    }
    std::vector<Rect> boxes;
    for (const def::Shape& shape : blockage.shapes) {
      if (carrier >= 0) original_.attached.push_back({carrier, shape});
      if (blockage.is_placement) std::ranges::copy(shape.boxes(), std::back_inserter(boxes));
    }
    if (boxes.empty() || (blockage.open_share && carrier >= 0)) return;
    if (blockage.open_share) {
      for (const Rect& box : boxes) chip_.cell_blockages.push_back({box, *blockage.open_share});
    } else if (carrier >= 0) {
      for (Rect& box : boxes) box = circuit_.placement.blocks[carrier].to_own(box);
      add_rule(AttachedBlockage{boxes, design_.blocks[carrier].size}, {carrier}, blockage.start);
    } else {
      add_rule(Blockage{boxes}, {}, blockage.start);
    }
  }

  void add_regions() {
    std::map<std::string_view, std::set<int>> members;
    for (const def::Region& region : file_.regions) members[region.name];
    const auto members_of = [&](std::string_view region) -> std::set<int>& {
      if (!members.contains(region)) source_.fail(region, "there is no region " + quote(region));
      return members[region];
    };
    for (int block = 0; block < design_.block_count(); ++block) {
      if (design_.blocks[block].fixed) continue;
      const def::Component& macro = original_.macros[block];
      if (!macro.region.empty()) members_of(macro.region).insert(block);
      for (const def::Group& group : file_.groups) {
        const auto matches = [&](std::string_view pattern) {
          return matches_pattern(macro.name, pattern);
        };
        if (!group.region.empty() && std::ranges::any_of(group.patterns, matches))
          members_of(group.region).insert(block);
      }
    }
    for (const def::Region& region : file_.regions) {
      const std::set<int>& blocks = members[region.name];
      add_rule(Region{region.boxes, same_word(region.type, "FENCE")},
               {blocks.begin(), blocks.end()}, region.name, same_word(region.type, "GUIDE"));
    }
  }

  void add_nets() {
    NameTable io_pins;
    for (const def::IoPin& pin : file_.pins) {
      if (io_pins.find(pin.name) != nullptr) continue;  // a supply may be listed once for each port
      io_pins.add(source_, pin.name, {Owner::terminal, static_cast<int>(design_.terminals.size())});
      design_.terminals.push_back(
          {std::string(pin.name),
           pin.position ? std::optional(to_spot(*pin.position)) : std::nullopt});
    }
    std::vector<Pin> pins;
    for (const def::Net& net : file_.nets) {
      pins.clear();
      for (const auto& [owner, pin] :
           std::span(file_.connections).subspan(net.first_connection, net.connection_count)) {
        if (owner == "*" || owner == "VPIN") continue;
        if (!same_word(owner, "PIN") || (owner != "PIN" && names_.find(owner) != nullptr)) {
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

  Pin pin_of(const NameTable::Entry& entry, std::string_view name) {
    const bool is_block = entry.owner == Owner::block;
    const lef::Macro& macro = *(is_block ? block_macros_ : cell_macros_)[entry.index];
    auto pin = macro.pins.find(name);
    if (pin == macro.pins.end()) pin = macro.pins.find(unescaped(name));
    if (pin != macro.pins.end()) {
      return {
          entry.owner, entry.index,
          offset_in(macro, pin->second.box.center(),
                    is_block ? design_.blocks[entry.index].size : design_.cells[entry.index].size)};
    }
    if (missing_pins_.emplace(&macro, name).second) {
      reading_.warn(source_.origin_of(name),
                    fmt::format("the macro at {} has no pin {}, so its centre stands in",
                                macro.origin.text(), quote(name)));
    }
    return {entry.owner, entry.index};
  }

  DefOriginal& original_;
  const Source& source_;
  const lef::Library& library_;
  Reading& reading_;
  def::File file_;
  Circuit circuit_;
  Design& design_ = circuit_.design;
  Chip& chip_ = design_.chip.emplace(Chip{});
  NameTable names_;
  std::map<std::string_view, int> layer_index_;
  std::map<std::string_view, int> master_index_;
  std::vector<const lef::Macro*> block_macros_;
  std::vector<const lef::Macro*> cell_macros_;
  std::vector<Rect> fixed_cells_;
  std::string_view first_fixed_cell_;
  std::set<std::pair<const lef::Macro*, std::string_view>> missing_pins_;
};

}  // namespace

Circuit read_def_circuit(const std::shared_ptr<DefOriginal>& original, const lef::Library& library,
                         Reading& reading) {
  Circuit circuit = CircuitBuilder(*original, library, reading).build();
  circuit.def = original;
  return circuit;
}

}  // namespace quoin
