#include "flows/power/power_findings.hpp"

#include <fmt/format.h>

#include "constraints/check/metal_checks.hpp"
#include "constraints/power/pad_supply.hpp"
#include "floorplan/chip/supplies.hpp"
#include "placers/chip/power/power_moves.hpp"
#include "placers/chip/power/powered_places.hpp"

namespace quoin {
namespace {

using Cause = PowerFault::Cause;

/// Finding a move takes a while, and after so many the first are best made and checked again.
constexpr std::size_t most_suggestions = 50;

class FaultWriter {
 public:
  explicit FaultWriter(const Design& design) : design_(design), grid_(*design.chip->power) {}

  std::string of_macro(const PowerFault& fault, Orient orient) const {
    const std::string pin = fault.pin ? design_.master_of(fault.macro)->pins[fault.pin].name : "";
    const std::string lacks = fmt::format("{} gets no {}: ", name_of(fault.macro), supplies(fault));
    if (!is_short(fault.cause) && fault.cause != Cause::no_net) {
      if (std::ranges::none_of(fault.supplies, [&](int supply) { return has_wires(supply); }))
        return lacks +
               "the grid has no wire of that supply; if you wire it yourself, say so in a supply "
               "rule";
      if (const std::string layers = covering_layers(fault); !layers.empty())
        return lacks + fmt::format("the obstructions of {} on {} cover pin '{}'",
                                   design_.master_of(fault.macro)->name, layers, pin);
    }
    switch (fault.cause) {
      case Cause::no_net:
        return fmt::format(
            "{} gets no power at pin '{}': no add_global_connection names it, and the design gives "
            "it no net; a supply rule can give it one, or say that you wire it",
            name_of(fault.macro), pin);
      case Cause::no_grid:
        return lacks +
               fmt::format("no macro grid takes it in orientation {}", openroad_name_of(orient));
      case Cause::too_small_for_straps:
        return lacks + fmt::format("it is too narrow for its grid's straps on {}", layer(fault));
      case Cause::not_crossed:
        return lacks + fmt::format("no strap that connects to pin '{}' crosses it", pin);
      case Cause::wire_on_metal:
        return fmt::format("{} has metal on {} under {} of {}{}", name_of(fault.macro),
                           layer(fault),
                           fault.wire == PowerWire::Kind::rail    ? "a rail"
                           : fault.wire == PowerWire::Kind::given ? "the DEF's wire"
                                                                  : "its own grid's wire",
                           supplies(fault),
                           fault.wire == PowerWire::Kind::rail
                               ? "; cut the rows further from it, and give that as --row-halo"
                               : "");
      case Cause::via_through_metal:
        return fmt::format("{} has metal on {}, through which its grid's vias of {} pass",
                           name_of(fault.macro), layer(fault), supplies(fault));
      default:
        return lacks + why_cut_off(fmt::format(
                           "no via joins pin '{}' to a strap that the core's grid feeds", pin));
    }
  }

  std::string of_channel(const PowerFault& fault, std::span<const int> macros) const {
    const Units& units = design_.units;
    const bool is_of_rails = !grid_.rails.empty() && fault.layer == grid_.rails.back().layer;
    std::vector<std::string> names;
    for (const int macro : macros.first(std::min<std::size_t>(macros.size(), 2)))
      names.push_back("'" + design_.blocks[macro].name + "'");
    return fmt::format(
        "the {} from {} to {}{}{} get no {}: {}",
        is_of_rails ? "rows" : "straps on " + layer(fault), units.text(fault.where.low()),
        units.text(fault.where.high()), names.empty() ? "" : ", by ",
        fmt::format("{}{}", fmt::join(names, " and "), names.empty() ? "" : ","), supplies(fault),
        fault.cause == Cause::no_room_for_strap
            ? "no strap crosses them, and there is no room to add one"
            : why_cut_off("their straps meet none of the layer above"));
  }

  std::string of_core(const PowerFault& fault) const {
    if (fault.cause == Cause::no_rails)
      return "the cells get no power: the grid has no add_pdn_stripe -followpins";
    if (fault.cause == Cause::pads_not_joined)
      return fmt::format("the core gets no {} from the pads: {}", supplies(fault),
                         std::ranges::any_of(grid_.core.rings, &RingRule::connects_to_pads)
                             ? "no add_pdn_connect leads from their rails to the power ring"
                             : "no add_pdn_ring has -connect_to_pads");
    if (fault.cause == Cause::ring_beyond_pads)
      return "the macros leave so few rows that pdngen finds no pad beside them, and lays the "
             "power ring across the pads; give it -core_offsets";
    if (fault.cause == Cause::ring_on_pads)
      return fmt::format(
          "the power ring of {} lies on the pads' {}, and needs {} between them and "
          "the core; see --margin",
          supplies(fault), layer(fault), design_.units.text(widest_ring()));
    const Margins over = margins_between(design_.chip->floor.die, fault.where);
    return fmt::format(
        "the power ring needs {} more between the core and the die; see --margin",
        design_.units.text(std::max({over.left, over.bottom, over.right, over.top})));
  }

  std::string of_move(const PowerMove& move, std::span<const PlacedBlock> before) const {
    const PlacedBlock& to = move.after[move.macro];
    const Point way = to.box.low() - before[move.macro].box.low();
    std::vector<std::string> steps;
    if (to.orient != before[move.macro].orient)
      steps.push_back(fmt::format("to orientation {}", quoin::name_of(to.orient)));
    if (way != Point{})
      steps.push_back(
          fmt::format("{} {}", design_.units.text(std::abs(way.x + way.y)),
                      way.x != 0 ? (way.x < 0 ? "left" : "right") : (way.y < 0 ? "down" : "up")));
    int others = -1;
    for (std::size_t macro = 0; macro < before.size(); ++macro)
      others += move.after[macro] != before[macro] ? 1 : 0;
    return fmt::format("move '{}' {}{}", design_.blocks[move.macro].name, fmt::join(steps, " and "),
                       others > 0 ? fmt::format(", which pushes {} more", others) : "");
  }

 private:
  /// `otherwise`, unless the core's straps cannot be joined anywhere.
  std::string why_cut_off(std::string otherwise) const {
    const Library& library = design_.chip->library;
    for (const StrapRule& lower : grid_.core.straps) {
      for (const StrapRule& upper : grid_.core.straps) {
        if (std::ranges::count(grid_.core.connections, LayerConnection{lower.layer, upper.layer}) >
                0 &&
            !library.has_enough_cuts(lower.layer, upper.layer, {lower.width, upper.width}))
          return fmt::format(
              "where the straps on {} and {} cross, the cuts that the LEF's MINIMUMCUT asks for do "
              "not fit",
              library.layers[lower.layer].name, library.layers[upper.layer].name);
      }
    }
    return otherwise;
  }

  Coord widest_ring() const {
    const auto [left, bottom, right, top] = grid_.ring_room(design_.chip->library);
    return std::max({left, bottom, right, top});
  }

  bool has_wires(int supply) const {
    const auto has_it = [&](const auto& rule) {
      return std::ranges::count(rule.supplies, supply) > 0;
    };
    return supply <= ground_supply || std::ranges::any_of(grid_.core.straps, has_it) ||
           std::ranges::any_of(grid_.core.rings, has_it) ||
           std::ranges::count(grid_.given, supply, &PowerWire::supply) > 0;
  }

  /// Those above the pin that the master obstructs wherever the pin is. Empty if there are none.
  std::string covering_layers(const PowerFault& fault) const {
    const Master& master = *design_.master_of(fault.macro);
    const auto& layers = design_.chip->library.layers;
    std::vector<std::string_view> names;
    for (const LayerId layer :
         fault.cause >= Cause::not_crossed ? layers.ids() : IdRange<LayerId>{0}) {
      std::vector<Rect> obstructed;
      for (const LayerRect& shape : master.obstructions) {
        if (shape.layer == layer) obstructed.push_back(shape.box);
      }
      if (std::ranges::all_of(master.pins[fault.pin].supply_shapes, [&](const LayerRect& shape) {
            return shape.layer < layer && uncovered(shape.box, obstructed).empty();
          }))
        names.emplace_back(layers[layer].name);
    }
    return names.size() > 2 ? fmt::format("{} to {}", names.front(), names.back())
                            : fmt::format("{}", fmt::join(names, " and "));
  }

  std::string name_of(int macro) const { return "block '" + design_.blocks[macro].name + "'"; }
  std::string layer(const PowerFault& fault) const {
    return design_.chip->library.layers[fault.layer].name;
  }
  std::string supplies(const PowerFault& fault) const {
    std::vector<std::string_view> names;
    for (const int supply : fault.supplies) names.emplace_back(grid_.supplies[supply]);
    return fmt::format("{}", fmt::join(names, " or "));
  }

  const Design& design_;
  const PowerGrid& grid_;
};

/// For a macro that is powered nowhere.
std::string change_that_powers(const Problem& problem, int macro) {
  const auto& layers = problem.design.chip->library.layers;
  if (const std::optional<Orient> orient = mirroring_that_powers(problem, macro))
    return fmt::format("; orientation {} would help, but its SYMMETRY or a rule forbids that",
                       name_of(*orient));
  if (const auto denser = pitch_that_powers(problem, macro))
    return fmt::format("; a pitch of {} on {} would reach it",
                       problem.design.units.text(denser->second), layers[denser->first].name);
  if (const std::optional<LayerConnection> more = connection_that_powers(problem, macro))
    return fmt::format("; no place helps, but add_pdn_connect -layers {{{} {}}} in its grid would",
                       layers[more->lower].name, layers[more->upper].name);
  return "";
}

class Remedies {
 public:
  Remedies(const Problem& problem, const Placement& placement, Proof proof)
      : problem_(problem), macros_(placement.blocks), moves_(problem), proof_(proof) {}

  std::vector<int> macros_at(const PowerFault& fault) const {
    return moves_.macros_at(macros_, fault);
  }

  void add_to(Violation& finding, const PowerFault& fault, bool suggests_moves) {
    const int macro = fault.macro;
    if (macro != power::no_macro &&
        !moves_.powered_orients_of(macro).contains(macros_[macro].orient)) {
      const OrientSet others = moves_.powered_orients_of(macro);
      const auto [known, is_new] = changes_.try_emplace(problem_.design.blocks[macro].master);
      if (is_new && others.empty()) known->second = change_that_powers(problem_, macro);
      finding.message += others.empty()
                             ? known->second
                             : fmt::format("; give it orientation {}", name_of(others[0]));
    } else if (const auto move =
                   suggests_moves ? moves_.least_move(macros_, fault, proof_) : std::nullopt) {
      finding.message += "; " + FaultWriter(problem_.design).of_move(*move, macros_);
      finding.amount = move->distance;
    }
  }

 private:
  const Problem& problem_;
  const std::vector<PlacedBlock>& macros_;
  PowerMoves moves_;
  Proof proof_;
  /// By master.
  std::map<MasterId, std::string> changes_;
};

/// Of a DEF's own wiring, only straps from above are followed. A macro that it fixes may be fed in
/// another way if a wire of a supply, or a macro that lies over others, so much as meets it.
bool may_be_wired_in_def(const Design& design, const Placement& placement,
                         const PowerFault& fault) {
  if (design.chip->power->has_script || !design.blocks[fault.macro].fixed) return false;
  for (int other = 0; other < design.block_count(); ++other) {
    if (design.blocks[other].is_overlay && overlap(placement.blocks[other].box, fault.where))
      return true;
  }
  if (!fault.pin) return false;
  for (const FixedMetal& metal : design.chip->floor.fixed_metal) {
    if (metal.net != known_of(design.blocks[fault.macro].supplies, fault.pin).net &&
        metal.net != design.master_of(fault.macro)->pins[fault.pin].name)
      continue;
    for (const LayerRect& pin : design.master_of(fault.macro)->pins[fault.pin].supply_shapes) {
      const Rect near = grown(placement.blocks[fault.macro].from_own(pin.box), 1);
      if (std::ranges::any_of(metal.shapes,
                              [&](const LayerRect& wire) { return overlap(wire.box, near); }))
        return true;
    }
  }
  return false;
}

}  // namespace

std::vector<std::string> unpowerable_macros(const Problem& problem) {
  const Design& design = problem.design;
  if (design.chip->power->unmodelled) return {};
  const PowerNetworkBuilder builder(design, *design.chip->power);
  const std::vector<OrientSet> orients = powered_orients(problem);
  std::vector<std::string> messages;
  std::set<MasterId> named;
  for (int macro = 0; macro < problem.size(); ++macro) {
    const BlockBounds& limits = problem.limits.blocks[macro];
    if (!orients[macro].empty() || limits.is_pinned() || limits.orients.empty() ||
        !named.insert(design.blocks[macro].master).second)
      continue;
    const Size size = oriented(design.blocks[macro].size, limits.orients[0]);
    const Point corner = problem.corner_range(macro, {Rect::at({}, size), limits.orients[0]}).low();
    if (const auto fault =
            builder.fault_alone(macro, {Rect::at(corner, size), limits.orients[0]}, problem.frame))
      messages.push_back(fmt::format("no place powers a {}, as {}{}", design.master_of(macro)->name,
                                     FaultWriter(design).of_macro(*fault, limits.orients[0]),
                                     change_that_powers(problem, macro)));
  }
  return messages;
}

void check_power(const Problem& problem, bool suggests_moves, Result& result) {
  const Placement& placement = result.placement();
  const PowerGrid& grid = *problem.design.chip->power;
  result.power = PowerNetworkBuilder(problem.design, grid).built(placement.blocks);
  std::vector<PowerFault>& faults = result.power->faults;
  std::ranges::move(pad_supply_faults(problem.design, placement), std::back_inserter(faults));
  // What is not modelled may add connections, but it makes no ring narrower.
  std::erase_if(faults, [&](const PowerFault& fault) {
    return grid.unmodelled && fault.cause != Cause::ring_outside_die &&
           fault.cause != Cause::ring_on_pads;
  });
  if (faults.empty()) return;
  const FaultWriter writer(problem.design);
  // Where only fixed macros are at fault, their owner still wants to know what would help.
  Constraints unfixed = problem.constraints;
  std::erase_if(unfixed.rules,
                [](const Rule& rule) { return std::holds_alternative<Fixed>(rule.kind); });
  Design macros{
      .units = problem.design.units, .blocks = problem.design.blocks, .chip = problem.design.chip};
  for (Block& block : macros.blocks) block.fixed = false;
  const Problem freed(macros, unfixed, problem.objective, {.cutoff = problem.cutoff});
  Remedies remedies(problem, placement, proof_for(faults.size()));
  Remedies remedies_if_freed(freed, placement, proof_for(faults.size()));
  const auto is_pinned = [&](int macro) { return problem.limits.blocks[macro].is_pinned(); };
  for (std::size_t count = 0; const PowerFault& fault : faults) {
    Violation finding{is_short(fault.cause) ? short_kind : "power", remedies.macros_at(fault), "",
                      fault.where};
    const bool is_of_macro = fault.macro != power::no_macro;
    finding.message = is_of_macro ? writer.of_macro(fault, placement.blocks[fault.macro].orient)
                      : is_of_channel(fault.cause) ? writer.of_channel(fault, finding.blocks)
                                                   : writer.of_core(fault);
    (std::ranges::all_of(finding.blocks, is_pinned) ? remedies_if_freed : remedies)
        .add_to(finding, fault, suggests_moves && count++ < most_suggestions);
    (is_of_macro && may_be_wired_in_def(problem.design, placement, fault)
         ? result.verdict.warnings
         : result.verdict.violations)
        .push_back(std::move(finding));
  }
}

}  // namespace quoin
