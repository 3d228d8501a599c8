#include "placers/chip/power/weak_spots.hpp"

#include <numeric>

#include "floorplan/chip/pin_shape.hpp"
#include "placers/chip/power/resistor_network.hpp"

namespace quoin {
namespace {

/// Each bin costs a solve.
constexpr int weak_spot_lines = 8;

}  // namespace

WeakSpots::WeakSpots(const Problem& problem, const TimingData& timing)
    : grid_(problem.frame, weak_spot_lines, weak_spot_lines) {
  const Design& design = problem.design;
  macro_watts_ = instance_watts(design, timing, {});
  cell_watts_ = std::accumulate(macro_watts_.begin() + problem.size(), macro_watts_.end(), 0.0);
  macro_watts_.resize(problem.size());
  const Design bare{.units = design.units, .chip = design.chip};
  const PowerNetwork network = PowerNetworkBuilder(bare, *design.chip->power).built({});
  for (const int supply : {power_supply, ground_supply})
    add_supply(problem, network, supply, volts_of(design, timing, supply));
}

void WeakSpots::add_supply(const Problem& problem, const PowerNetwork& network, int supply,
                           double volts) {
  const Chip& chip = *problem.design.chip;
  const SupplyTaps taps(problem.design, network, supply);
  if (!taps.has_wires() || volts <= 0) return;
  const ResistorNetwork resistors(
      chip.library, *chip.power, network, supply,
      taps.sources(problem.given != nullptr ? *problem.given : Placement{}));
  std::vector<Load> loads;
  for (int bin = 0; bin < grid_.size(); ++bin) {
    const auto [row, column] = std::div(bin, grid_.columns);
    loads.push_back(
        {taps.on_highest_layer(on_grid(grid_.origin + RealPoint{(column + 0.5) / grid_.per_unit.x,
                                                                (row + 0.5) / grid_.per_unit.y}))});
    if (!resistors.is_fed(loads.back().tap)) return;
  }
  // Resistance is mutual, so the drops that a bin causes are also those that it suffers.
  for (Load& load : loads) {
    load.amps = 1 / (volts * volts);
    shares_per_watt_.push_back(resistors.drops_at(loads));
    load.amps = 0;
  }
}

double WeakSpots::worst_share(std::span<const PlacedBlock> macros) const {
  std::vector<double> watts(grid_.size(), cell_watts_ / grid_.size());
  for (std::size_t macro = 0; macro < macros.size(); ++macro) {
    const Rect& box = macros[macro].box;
    const double per_bin = macro_watts_[macro] * grid_.bin_area() / std::max(1.0, box.real_area());
    grid_.for_each_bin(box, [&](int bin, double share) { watts[bin] += share * per_bin; });
  }
  double worst = 0;
  for (const std::vector<double>& shares : shares_per_watt_)
    worst = std::max(worst, std::inner_product(shares.begin(), shares.end(), watts.begin(), 0.0));
  return worst;
}

}  // namespace quoin
