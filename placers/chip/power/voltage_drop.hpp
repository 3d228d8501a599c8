// The static voltage drop of each supply, for macros and cells that have places.
#pragma once

#include "floorplan/geometry/bin_grid.hpp"
#include "placers/chip/power/instance_power.hpp"
#include "placers/chip/power/supply_taps.hpp"

namespace quoin {

/// Without a limit of the user's, a drop beyond this share of the voltage is warned of.
inline constexpr double usual_max_drop = 0.05;

struct FurtherPad {
  Point at;
  /// The worst drop that would be left.
  double drop = 0;
};

/// Voltages are in volts. For a ground, the drop is its rise.
struct SupplyDrop {
  int supply = 0;
  /// That of the power which a ground goes with.
  double volts = 0;
  SourceKind sources = SourceKind::points;
  /// Each instance that it feeds, counted as InstanceWatts are, with its drop.
  std::vector<std::pair<int, double>> instances;
  int worst_instance = 0;
  double worst = 0;
  /// The one that helps most, where the drop is too large and any does.
  std::optional<FurtherPad> further_pad;

  double share() const { return worst / volts; }
};

struct VoltageDrop {
  double watts = 0;
  /// Only those that feed something.
  std::vector<SupplyDrop> supplies;

  double worst_share() const;
};

/// What the analysis lacks, in words. Empty if nothing. The chip must have a grid.
std::string missing_for_drop(const Design& design, const TimingData* timing);

const PlacedBlock& place_of_instance(const Placement& placement, int instance);
const std::string& name_of_instance(const Design& design, int instance);
double volts_of(const Design& design, const TimingData& timing, int supply);

enum class PadAdvice : std::uint8_t { none, wanted };

/// An instance draws its whole power from each of its supplies, as in OpenROAD. One that the grid
/// does not reach draws nothing.
VoltageDrop voltage_drop(const Design& design, const TimingData& timing, const Placement& placement,
                         const PowerNetwork& network, const InstanceWatts& watts, PadAdvice advice);

/// By bin: the worst drop of any supply there, as a share of its voltage.
std::vector<double> drop_map(const VoltageDrop& drop, const Placement& placement,
                             const BinGrid& grid);

}  // namespace quoin
