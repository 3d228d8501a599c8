#include "parsers/pdn/power_script.hpp"

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/chip/supplies.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/pdn/database_queries.hpp"
#include "parsers/pdn/pdn_arguments.hpp"

namespace quoin {
namespace {

constexpr Coord most_strap_groups = 5000;
constexpr std::size_t most_grid_commands = 2000;

class PowerScriptReader {
 public:
  PowerScriptReader(const Circuit& circuit, Files& files)
      : circuit_(circuit),
        design_(circuit.design),
        chip_(*design_.chip),
        script_(files, "a script of a power grid"),
        nets_(supply_nets_of(design_)) {
    for (const Pad& pad : chip_.pads()) pad_nets_.push_back(pad.supplies);
    define_database_queries(script_, design_);
    define("add_global_connection", "-power -ground -defer_connection ",
           "-net -inst_pattern -pin_pattern ", &PowerScriptReader::connect_pins);
    define("set_voltage_domain", "",
           "-name -power -ground -secondary_power -switched_power -region ",
           &PowerScriptReader::set_domain);
    define("define_pdn_grid",
           "-macro -existing -default -connect_to_pads -grid_over_pg_pins -grid_over_boundary ",
           "-name -voltage_domains -orient -instances -cells -halo -pins -pin_direction "
           "-starts_with -obstructions -power_switch_cell -power_control -power_control_network "
           "-connect_to_pad_layers ",
           &PowerScriptReader::define_grid);
    define("add_pdn_stripe",
           "-followpins -extend_to_core_ring -extend_to_boundary -snap_to_grid -allow_out_of_core ",
           "-grid -layer -width -pitch -spacing -offset -starts_with -number_of_straps -nets ",
           &PowerScriptReader::add_straps);
    define("add_pdn_ring", "-add_connect -extend_to_boundary -connect_to_pads -allow_out_of_die ",
           "-grid -layers -widths -spacings -core_offsets -pad_offsets -connect_to_pad_layers "
           "-power_pads -ground_pads -nets -starts_with ",
           &PowerScriptReader::add_ring);
    define("add_pdn_connect", "-split_cuts_staggered ",
           "-grid -layers -cut_pitch -fixed_vias -dont_use_vias -max_rows -max_columns -ongrid "
           "-split_cuts -min_width_layers ",
           &PowerScriptReader::add_connection);
    for (const char* name : {"global_connect", "pdngen"})
      script_.command(name, "-force -verbose -skip_trim -dont_add_pins ", "-failed_via_report ",
                      [](const CommandArguments&) {});
    // These only look at the grid, or print.
    script_.tcl.define_in_tcl(R"(namespace eval utl {}
      foreach name {check_power_grid analyze_power_grid set_pdnsim_net_voltage
                    set_pdnsim_inst_power set_pdnsim_source_settings report_global_connect
                    utl::info utl::warn utl::report} { proc $name args {} })");
  }

  PowerScript read(const Source& source, Reading& reading) && {
    script_.run(source, reading);
    if (grids_.empty()) throw InputError({source.name()}, "this script defines no power grid");
    grid_.has_script = true;
    grid_.unmodelled = script_.first_notice();
    for (const auto& [message, origin] : rewirings_) reading.warn(origin, message);
    complete_power_grid(circuit_, nets_, grid_);
    std::ranges::sort(grid_.rails, {}, &StrapRule::layer);
    // pdngen makes no grid for a macro that has none of the domain's supplies.
    const auto is_in_domain = [&](SupplyPin pin) {
      return pin.supply != no_supply && pin.supply < domain_size_;
    };
    for (MacroGrid& own : grid_.macro_grids) {
      for (int block = 0; block < design_.block_count(); ++block)
        own.takes[block] = own.takes[block] && std::ranges::any_of(grid_.pins[block], is_in_domain);
    }
    return {std::move(grid_), std::move(nets_), std::move(pad_nets_)};
  }

 private:
  struct NamedGrid {
    std::string name;
    /// Among the macro grids, or else it is the core's.
    std::optional<std::size_t> macro_grid;
    bool starts_with_power = false;
    bool is_modelled = true;
  };

  void define(const char* name, std::string_view flags, std::string_view valued,
              void (PowerScriptReader::*apply)(const PdnArguments&)) {
    script_.command(name, flags, valued, [this, apply](const CommandArguments& words) {
      if (!words.rest().empty()) words.fail(quote(words.rest()[0]) + " belongs to no option");
      if (++command_count_ > most_grid_commands)
        words.fail(fmt::format("a grid may have at most {} commands", most_grid_commands));
      (this->*apply)(PdnArguments(words, design_));
    });
  }

  void connect_pins(const PdnArguments& a) {
    const std::string net(a.value("-net"));
    if (a.has("-power")) declared_[power_supply].insert(net);
    if (a.has("-ground")) declared_[ground_supply].insert(net);
    const auto whole = [&](const char* option) {
      return fmt::format("^(?:{})$", a.has(option) ? a.value(option) : ".*");
    };
    if (!a.has("-pin_pattern")) a.fail("-pin_pattern is missing");
    const std::string instances = whole("-inst_pattern");
    const std::string pins = whole("-pin_pattern");
    for (int block = 0; block < design_.block_count(); ++block) {
      if (!script_.tcl.matches(design_.blocks[block].name, instances)) continue;
      for (SupplyConnection& own : nets_[block]) {
        const std::string& pin = design_.master_of(block)->pins[own.pin].name;
        if (!script_.tcl.matches(pin, pins)) continue;
        note_rewiring(pin, own.net, net);
        own.net = net;
      }
    }
    for (std::size_t index = 0; index < chip_.pads().size(); ++index) {
      const Cell& pad = design_.cells[chip_.pads()[index].cell];
      if (!script_.tcl.matches(pad.name, instances)) continue;
      const Master& master = chip_.library.masters[pad.master];
      for (const MasterPinId pin : master.pins.ids()) {
        if (script_.tcl.matches(master.pins[pin].name, pins))
          connection_of(pad_nets_[index], pin).net = net;
      }
    }
  }

  /// A supply that has a port of its own is meant to stay apart.
  void note_rewiring(const std::string& pin, const std::string& from, const std::string& to) {
    if (!same_word(from, to) && std::ranges::count(design_.terminals, from, &Terminal::name) > 0)
      rewirings_.try_emplace(
          fmt::format("this takes pin {} off the design's net {}, and joins it to {}", quote(pin),
                      quote(from), quote(to)),
          script_.tcl.current_origin());
  }

  void set_domain(const PdnArguments& a) {
    if (a.has("-region")) {
      other_domains_.emplace(a.value(a.has("-name") ? "-name" : "-region"));
      return script_.notice("the voltage domain of a region and its grids are not modelled");
    }
    if (a.has("-switched_power")) script_.notice("a switched supply is not modelled");
    if (!grids_.empty()) a.fail("the core's domain must be set before its grids");
    grid_.supplies = {std::string(a.value("-power")), std::string(a.value("-ground"))};
    for (const std::string& net : a.list("-secondary_power")) supply_named(grid_, net);
  }

  void settle_domain(const PdnArguments& a) {
    if (grid_.supplies.empty() && (declared_[0].size() != 1 || declared_[1].size() != 1))
      a.fail("the core's supplies are not clear; give set_voltage_domain first");
    if (grid_.supplies.empty()) grid_.supplies = {*declared_[0].begin(), *declared_[1].begin()};
    domain_size_ = static_cast<int>(grid_.supplies.size());
  }

  void define_grid(const PdnArguments& a) {
    if (grids_.empty()) settle_domain(a);
    NamedGrid named{
        std::string(a.has("-existing") && !a.has("-name") ? "existing_grid" : a.value("-name")),
        std::nullopt, a.starts_with_power(false)};
    if (std::ranges::count(grids_, named.name, &NamedGrid::name) > 0)
      a.fail(fmt::format("there is a grid {} already", quote(named.name)));
    for (const std::string& domain : a.list("-voltage_domains"))
      named.is_modelled = named.is_modelled && !other_domains_.contains(domain);
    if (a.has("-existing")) script_.notice("a grid over -existing wires is not modelled");
    if (a.has("-power_switch_cell")) script_.notice("power switches are not modelled");
    if (named.is_modelled && (a.has("-macro") || a.has("-existing"))) {
      named.macro_grid = grid_.macro_grids.size();
      grid_.macro_grids.push_back(macro_grid(a));
      grid_.macro_grids.back().name = named.name;
    } else if (named.is_modelled) {
      for (const std::string& layer : a.list("-pins")) grid_.pin_layers.push_back(a.layer(layer));
    }
    grids_.push_back(std::move(named));
  }

  MacroGrid macro_grid(const PdnArguments& a) {
    MacroGrid own;
    own.is_default = a.has("-default") || a.has("-existing");
    own.covers_only_pins = a.has("-grid_over_pg_pins");
    if (a.has("-halo")) own.halo = a.margins("-halo");
    if (!a.list("-orient").empty()) own.orients = a.orients();
    if (!own.is_default && !a.has("-instances") && !a.has("-cells"))
      a.fail("-macro needs -instances, -cells or -default");
    own.takes.assign(design_.blocks.size(), own.is_default);
    for (const std::string_view option : {"-instances", "-cells"}) {
      for (const std::string& pattern : a.list(option)) {
        for (int block = 0; block < design_.block_count(); ++block) {
          const std::string& name =
              option == "-cells" ? design_.master_of(block)->name : design_.blocks[block].name;
          own.takes[block] = own.takes[block] || script_.tcl.matches(name, pattern);
        }
      }
    }
    return own;
  }

  const NamedGrid& named_grid(const PdnArguments& a) const {
    if (grids_.empty()) a.fail("no grid is defined yet");
    if (!a.has("-grid")) return grids_.back();
    Suggestion suggestion(a.value("-grid"));
    for (const NamedGrid& named : grids_) {
      if (named.name == a.value("-grid")) return named;
      suggestion.consider(named.name);
    }
    a.fail(fmt::format("there is no grid {}{}", quote(a.value("-grid")), suggestion.text()));
  }

  GridRules& rules_of(const PdnArguments& a) {
    const NamedGrid& named = named_grid(a);
    return !named.is_modelled ? passed_over_
           : named.macro_grid ? grid_.macro_grids[*named.macro_grid]
                              : grid_.core;
  }

  std::vector<int> supplies_of(const PdnArguments& a) {
    std::vector<int> supplies;
    for (const std::string& net : a.list("-nets")) supplies.push_back(supply_named(grid_, net));
    if (!supplies.empty()) return supplies;
    for (int supply = 0; supply < domain_size_; ++supply) supplies.push_back(supply);
    if (!a.starts_with_power(named_grid(a).starts_with_power)) std::swap(supplies[0], supplies[1]);
    return supplies;
  }

  /// That of the cells' own supply pins.
  Coord rail_width(const PdnArguments& a) const {
    Coord width = unbounded;
    for (const Master& master : chip_.library.masters) {
      for (const MasterPin& pin : master.pins) {
        for (const LayerRect& shape : pin.supply_shapes)
          width = master.kind == MasterClass::core ? std::min(width, shape.box.height()) : width;
      }
    }
    return width == unbounded ? a.width("-width") : width;
  }

  void add_straps(const PdnArguments& a) {
    GridRules& rules = rules_of(a);
    StrapRule rule{a.layer(a.value("-layer"))};
    rule.width = a.has("-followpins") && !a.has("-width") ? rail_width(a) : a.width("-width");
    rule.end = a.has("-extend_to_boundary")    ? StrapEnd::boundary
               : a.has("-extend_to_core_ring") ? StrapEnd::ring
                                               : StrapEnd::core;
    if (a.has("-followpins")) {
      if (&rules == &grid_.core) grid_.rails.push_back(rule);
      return;
    }
    if (a.has("-allow_out_of_core")) script_.notice("straps beside the core are not modelled");
    rule.supplies = supplies_of(a);
    rule.pitch = a.width("-pitch");
    rule.offset = a.has("-offset") ? a.length(a.value("-offset")) : 0;
    rule.spacing = a.has("-spacing") ? a.length(a.value("-spacing")) : 0;
    if (rule.spacing == 0) rule.spacing = rule.even_spacing(chip_.library.grid);
    if (rule.spacing <= 0 || rule.pitch < rule.group_width() + rule.spacing)
      a.fail("the pitch is too small for these straps and their spacing");
    if (chip_.floor.die.size().longer() / rule.pitch > most_strap_groups)
      a.fail(fmt::format("the pitch gives over {} groups of straps", most_strap_groups));
    if (a.has("-number_of_straps"))
      rule.most_groups = a.whole(a.value("-number_of_straps"), 0, "the number of straps");
    rule.snaps_to_tracks = a.has("-snap_to_grid");
    rules.straps.push_back(std::move(rule));
  }

  /// From the core to the pads, or to the die's edge where there are none.
  Margins room_for_rings() const {
    const Rect core = circuit_.constraints.frame();
    if (has_open_ring(design_))
      return margins_between(core, grown(chip_.ring->outer, -chip_.ring->depth));
    Margins room = margins_between(core, chip_.floor.die);
    for (const CellId cell : circuit_.placement.cells.ids()) {
      const PlacedBlock& pad = circuit_.placement.cells[cell];
      if (!pad.placed || chip_.library.masters[design_.cells[cell].master].kind != MasterClass::pad)
        continue;
      for (const Axis axis : both_axes) {
        const bool is_low = pad.box.low()[axis] < core.low()[axis];
        Coord& side =
            axis == Axis::x ? (is_low ? room.left : room.right) : (is_low ? room.bottom : room.top);
        if (gap(pad.box, core, axis) > 0 && gap(pad.box, core, across(axis)) < 0)
          side = std::min(side, gap(pad.box, core, axis));
      }
    }
    return room;
  }

  void add_ring(const PdnArguments& a) {
    const auto layers = a.pair("-layers");
    RingRule ring{.supplies = supplies_of(a),
                  .may_leave_die = a.has("-allow_out_of_die"),
                  .connects_to_pads =
                      a.has("-connect_to_pads") || a.has("-power_pads") || a.has("-ground_pads")};
    for (const int side : {0, 1})
      ring.sides[side] = {a.layer(layers[side]), a.length(a.pair("-widths")[side]),
                          a.length(a.pair("-spacings")[side])};
    if (chip_.library.layers[ring.sides[0].layer].axis == Axis::y)
      std::swap(ring.sides[0], ring.sides[1]);
    if (a.has("-pad_offsets")) {
      if (named_grid(a).macro_grid) throw NotModelled{"-pad_offsets for a macro's ring"};
      ring.pad_offsets = a.margins("-pad_offsets");
      ring.uncut_core = circuit_.constraints.frame();
      const Rect outer = grown(grown({}, room_for_rings()), -*ring.pad_offsets);
      ring.offsets = margins_between({}, grown(outer, -ring.reach()));
    } else {
      ring.offsets = a.margins("-core_offsets");
    }
    rules_of(a).rings.push_back(std::move(ring));
    if (a.has("-add_connect")) add_connection(a);
  }

  void add_connection(const PdnArguments& a) {
    const auto names = a.pair("-layers");
    LayerConnection layers{a.layer(names[0]), a.layer(names[1])};
    if (layers.lower == layers.upper) a.fail("-layers needs two different layers");
    if (layers.upper < layers.lower) std::swap(layers.lower, layers.upper);
    std::vector<LayerConnection>& all = rules_of(a).connections;
    if (std::ranges::count(all, layers) == 0) all.push_back(layers);
  }

  const Circuit& circuit_;
  const Design& design_;
  const Chip& chip_;
  FlowScript script_;
  SupplyNets nets_;
  SupplyNets pad_nets_;
  std::map<std::string, Origin> rewirings_;
  /// The nets that were called power, and ground.
  std::array<std::set<std::string>, 2> declared_;
  /// The first so many supplies are the core's.
  int domain_size_ = 0;
  std::set<std::string> other_domains_;
  std::vector<NamedGrid> grids_;
  GridRules passed_over_;
  std::size_t command_count_ = 0;
  PowerGrid grid_;
};

}  // namespace

PowerScript read_power_script(const Source& source, const Circuit& circuit, Files& files,
                              Reading& reading) {
  return PowerScriptReader(circuit, files).read(source, reading);
}

}  // namespace quoin
