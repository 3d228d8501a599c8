#include "placers/chip/power/voltage_drop.hpp"

#include <numeric>

#include <fmt/format.h>

#include "floorplan/chip/pin_shape.hpp"
#include "placers/chip/power/resistor_network.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {
namespace {

/// Each costs a solve.
constexpr std::size_t most_pad_sites = 32;
/// A pad that takes less than this share off the worst drop is not worth naming.
constexpr double least_relief = 0.03;

std::string missing_resistances(const Chip& chip) {
  std::set<LayerId> wires;
  std::set<LayerId> below_cuts;
  const auto add = [&](const GridRules& rules) {
    for (const StrapRule& rule : rules.straps) wires.insert(rule.layer);
    for (const RingRule& ring : rules.rings)
      wires.insert({ring.sides[0].layer, ring.sides[1].layer});
    for (const auto& [lower, upper] : rules.connections) {
      wires.insert({lower, upper});
      for (int layer = lower.index(); layer < upper.index(); ++layer) below_cuts.emplace(layer);
    }
  };
  add(chip.power->core);
  std::ranges::for_each(chip.power->macro_grids, add);
  for (const StrapRule& rail : chip.power->rails) wires.insert(rail.layer);
  std::vector<std::string> names;
  for (const LayerId id : chip.library.layers.ids()) {
    const RoutingLayer& layer = chip.library.layers[id];
    if (wires.contains(id) && layer.sheet_ohms == 0) names.push_back(layer.name);
    if (below_cuts.contains(id) && layer.cuts_above.ohms == 0)
      names.push_back(layer.cuts_above.name.empty() ? "the cuts above " + layer.name
                                                    : layer.cuts_above.name);
  }
  if (names.empty()) return "";
  return fmt::format("the LEF has no resistance for {}; see --layer-resistance",
                     fmt::join(names, ", "));
}

/// Of the masters that the design uses. A tie cell, say, may well give no power.
std::string missing_power(const Design& design, const TimingData& timing) {
  std::set<MasterId> masters;
  for (const Block& block : design.blocks) masters.insert(block.master);
  for (const Cell& cell : design.cells) masters.insert(cell.master);
  std::optional<bool> cells_have_power;
  for (const MasterId id : masters) {
    const Master& master = design.chip->library.masters[id];
    const bool is_cell = master.kind == MasterClass::core;
    if ((!is_cell && master.kind != MasterClass::block) ||
        std::ranges::count(master.pins, PinUse::supply, &MasterPin::use) == std::ssize(master.pins))
      continue;
    const TimingCell* cell = liberty_cell_of(design, timing, id);
    if (cell == nullptr) return fmt::format("no Liberty file has '{}'", master.name);
    if (!cell->power_error.empty())
      return fmt::format("the power of '{}' cannot be read: {}", master.name, cell->power_error);
    if (!is_cell && !cell->has_power)
      return fmt::format("the Liberty of '{}' gives no power", master.name);
    if (!(cell->volts > 0))
      return fmt::format("the Liberty of '{}' gives no nom_voltage", master.name);
    if (is_cell) cells_have_power = cells_have_power.value_or(false) || cell->has_power;
  }
  return cells_have_power == false ? "the Liberty of the cells gives no power" : "";
}

/// A source at a site takes the current that cancels the drop there, and so relieves each load by
/// what that current would have cost it.
std::optional<FurtherPad> best_further_pad(const SupplyTaps& taps, const ResistorNetwork& resistors,
                                           std::vector<Load> loads, double worst) {
  const std::size_t load_count = loads.size();
  const std::vector<Tap> sites = taps.pad_sites();
  // An odd step reaches both ends of the straps.
  for (std::size_t site = 0; site < sites.size(); site += (sites.size() / most_pad_sites) | 1U) {
    if (resistors.is_fed(sites[site])) loads.push_back({sites[site]});
  }
  const std::vector<double> drops = resistors.drops_at(loads);
  for (Load& load : loads) load.amps = 0;
  std::optional<FurtherPad> best;
  for (std::size_t site = load_count; site < loads.size(); ++site) {
    if (drops[site] <= 0) continue;
    loads[site].amps = 1;
    const std::vector<double> ohms = resistors.drops_at(loads);
    loads[site].amps = 0;
    double left = 0;
    for (std::size_t load = 0; load < load_count; ++load)
      left = std::max(left, drops[load] - drops[site] * ohms[load] / ohms[site]);
    if (left < (best ? best->drop : (1 - least_relief) * worst))
      best = {taps.place_of(loads[site].tap), left};
  }
  return best;
}

void solve(const Design& design, const Placement& placement, const PowerNetwork& network,
           const InstanceWatts& watts, PadAdvice advice, SupplyDrop& drop) {
  const Chip& chip = *design.chip;
  const SupplyTaps taps(design, network, drop.supply);
  if (!taps.has_wires() || drop.volts <= 0) return;
  const SupplySources sources = taps.sources(placement);
  drop.sources = sources.kind;
  const ResistorNetwork resistors(chip.library, *chip.power, network, drop.supply, sources);
  std::vector<Load> loads;
  for (int instance = 0; instance < std::ssize(watts); ++instance) {
    const int cell = instance - design.block_count();
    if (cell >= 0 &&
        (chip.library.masters[design.cells[CellId(cell)].master].kind != MasterClass::core ||
         !place_of_instance(placement, instance).placed))
      continue;
    const std::optional<Tap> tap =
        cell < 0 ? taps.of_macro(instance)
                 : taps.of_cell(on_grid(place_of_instance(placement, instance).box.center()));
    if (!tap || !resistors.is_fed(*tap)) continue;
    loads.push_back({*tap, watts[instance] / drop.volts});
    drop.instances.emplace_back(instance, 0);
  }
  if (loads.empty()) return;
  for (std::size_t load = 0; const double volts : resistors.drops_at(loads))
    drop.instances[load++].second = volts;
  std::tie(drop.worst_instance, drop.worst) =
      std::ranges::max(drop.instances, {}, &std::pair<int, double>::second);
  if (advice == PadAdvice::wanted && drop.share() > chip.flow.max_drop.value_or(usual_max_drop) &&
      sources.kind <= SourceKind::pads)
    drop.further_pad = best_further_pad(taps, resistors, std::move(loads), drop.worst);
}

}  // namespace

double VoltageDrop::worst_share() const {
  return supplies.empty() ? 0 : std::ranges::max_element(supplies, {}, &SupplyDrop::share)->share();
}

std::string missing_for_drop(const Design& design, const TimingData* timing) {
  const PowerGrid& grid = *design.chip->power;
  if (!grid.has_script) return "the grid's script is needed; see --power-grid";
  if (grid.unmodelled) return grid.unmodelled->text() + " uses something that is not modelled";
  if (timing == nullptr || timing->constraints.clocks.empty())
    return "the currents need --lib, and an --sdc with a clock";
  const std::string power = missing_power(design, *timing);
  return power.empty() ? missing_resistances(*design.chip) : power;
}

const PlacedBlock& place_of_instance(const Placement& placement, int instance) {
  static const PlacedBlock nowhere = PlacedBlock::nowhere();
  const auto cell = instance - static_cast<int>(placement.blocks.size());
  return cell < 0                  ? placement.blocks[instance]
         : placement.cells.empty() ? nowhere
                                   : placement.cells[CellId(cell)];
}

const std::string& name_of_instance(const Design& design, int instance) {
  const int cell = instance - design.block_count();
  return cell < 0 ? design.blocks[instance].name : design.cells[CellId(cell)].name;
}

/// The core's are those of the cells. Any other supply has those of the first macro on it.
double volts_of(const Design& design, const TimingData& timing, int supply) {
  for (const Cell& cell : design.cells) {
    const TimingCell* own = liberty_cell_of(design, timing, cell.master);
    if (supply <= ground_supply && own != nullptr && !cell.fixed) return own->volts;
  }
  for (int macro = 0; macro < design.block_count(); ++macro) {
    const TimingCell* own = liberty_cell_of(design, timing, design.blocks[macro].master);
    const std::vector<SupplyPin>& pins = design.chip->power->pins[macro];
    const auto pin = std::ranges::find(pins, supply, &SupplyPin::supply);
    if (own == nullptr || pin == pins.end()) continue;
    const auto named = own->supply_volts.find(design.master_of(macro)->pins[pin->pin].name);
    return named != own->supply_volts.end() && named->second > 0 ? named->second : own->volts;
  }
  return 0;
}

VoltageDrop voltage_drop(const Design& design, const TimingData& timing, const Placement& placement,
                         const PowerNetwork& network, const InstanceWatts& watts,
                         PadAdvice advice) {
  VoltageDrop drop{std::accumulate(watts.begin(), watts.end(), 0.0)};
  for (int supply = 0; supply < std::ssize(design.chip->power->supplies); ++supply)
    drop.supplies.push_back({supply, volts_of(design, timing, supply)});
  for_each_in_parallel(static_cast<int>(drop.supplies.size()), [&](int supply) {
    solve(design, placement, network, watts, advice, drop.supplies[supply]);
  });
  std::erase_if(drop.supplies, [](const SupplyDrop& one) { return one.instances.empty(); });
  return drop;
}

std::vector<double> drop_map(const VoltageDrop& drop, const Placement& placement,
                             const BinGrid& grid) {
  std::vector<double> shares(grid.size());
  for (const SupplyDrop& supply : drop.supplies) {
    for (const auto& [instance, volts] : supply.instances) {
      grid.for_each_bin(place_of_instance(placement, instance).box,
                        [&, share = volts / supply.volts](int bin, double) {
                          shares[bin] = std::max(shares[bin], share);
                        });
    }
  }
  return shares;
}

}  // namespace quoin
