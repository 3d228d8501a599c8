#include "placers/chip/routing/track_supply.hpp"

namespace quoin {
namespace {

struct SupplyParameters {
  /// The share of tracks that an unknown power grid takes.
  double strap_share = Tuned("supply.strap_share", 0.04);
  /// Over a macro, such a grid comes down through the next layers above its obstructions.
  double power_share = Tuned("supply.power_share", 0.25);
  int power_layers = Tuned("supply.power_layers", 2);
  /// An obstruction over this share of a macro leaves no track that crosses it.
  double blocking_share = Tuned("supply.blocking_share", 0.5);
  /// In bins.
  double closed_gap = Tuned("supply.closed_gap", 0.5);
  double gcell_pitches = Tuned("supply.gcell_pitches", 15);
};
const SupplyParameters supply;

int direction_of(const RoutingLayer& layer) {
  return layer.axis == Axis::y ? 0 : 1;
}

/// What a global router takes one of its cells to hold. It leaves even a coarse layer one track.
double whole_tracks(double all, double adjustment) {
  constexpr double slack = 1e-3;
  if (all + slack < 1 || adjustment >= 1) return all * (1 - adjustment) / 2;
  return std::max(1.0, std::floor(std::floor(all + slack) * (1 - adjustment) + slack));
}

/// Of the layer's tracks among the cells.
double power_share(const Problem& problem, LayerId layer) {
  const Chip& chip = *problem.design.chip;
  return chip.power ? chip.power->track_share(layer, chip.library, problem.frame)
                    : supply.strap_share;
}

}  // namespace

TrackSupply::TrackSupply(const Problem& problem) : problem_(problem) {
  if (!problem.design.chip) return;
  const Chip& chip = *problem.design.chip;
  const Library& library = chip.library;
  for (const LayerId layer : library.layers.ids()) {
    if (const double tracks = chip.signal_tracks(layer); tracks > 0)
      finest_pitch_ = finest_pitch_ == 0 ? 1 / tracks : std::min(finest_pitch_, 1 / tracks);
  }
  usable_.resize(library.layers.size());
  for (const LayerId layer : library.layers.ids()) {
    if (chip.signal_tracks(layer) == 0) continue;
    usable_[layer] =
        whole_tracks(gcell_side() * chip.signal_tracks(layer), chip.layer_adjustment(layer)) /
        gcell_side() * (1 - power_share(problem, layer));
    open_[direction_of(library.layers[layer])] += usable_[layer];
  }
  lost_.resize(library.masters.size());
  for (int macro = 0; macro < problem.size(); ++macro) {
    const MasterId master = problem.design.blocks[macro].master;
    if (master && lost_[master] == ByDirection<double>{}) add_master_of(macro);
  }
}

void TrackSupply::add_master_of(int macro) {
  const MasterId id = problem_.design.blocks[macro].master;
  const Library& library = problem_.design.chip->library;
  const std::optional<PowerGrid>& grid = problem_.design.chip->power;
  const MacroGrid* own_grid = grid ? grid->grid_of(macro, Orient::N) : nullptr;
  const Master& master = library.masters[id];
  IdVector<LayerId, double> covered(library.layers.size());
  for (const auto& [layer, box] : master.obstructions)
    covered[layer] += box.real_area() / std::max(1.0, Rect::at({}, master.size).real_area());
  int above_obstructions = supply.power_layers;
  for (const LayerId layer : library.layers.ids()) {
    const bool is_blocked = covered[layer] >= supply.blocking_share;
    const double guess = above_obstructions++ < supply.power_layers ? supply.power_share : 0;
    const double power = own_grid != nullptr ? track_share(*own_grid, layer, library) : guess;
    if (is_blocked) above_obstructions = 0;
    lost_[id][direction_of(library.layers[layer])] +=
        usable_[layer] * (is_blocked ? 1 : std::max(power, covered[layer]));
  }
}

double TrackSupply::gcell_side() const {
  return supply.gcell_pitches * finest_pitch_;
}

ByDirection<std::vector<float>> TrackSupply::by_bin(const BinGrid& grid,
                                                    std::span<const PlacedBlock> macros) const {
  ByDirection<std::vector<float>> tracks;
  const Design& design = problem_.design;
  for (const int direction : {0, 1}) {
    std::vector<float>& left = tracks[direction];
    left.assign(grid.size(), static_cast<float>(open_[direction]));
    const auto take = [&](const Rect& box, double lost) {
      grid.for_each_bin(box, [&](int bin, double share) {
        left[bin] = std::max(0.0F, left[bin] - static_cast<float>(share * lost));
      });
    };
    if (!has_layers()) continue;
    // A wire must pass all of a bin, so gaps between macros in its way add nothing.
    const auto reach =
        static_cast<Coord>(supply.closed_gap / 2 / grid.per_unit[both_axes[direction]]);
    const Margins along =
        direction == 0 ? Margins{reach, 0, reach, 0} : Margins{0, reach, 0, reach};
    std::vector<double> covered(grid.size());
    std::vector<double> losses(grid.size());
    for (int macro = 0; macro < design.block_count(); ++macro) {
      const MasterId master = design.blocks[macro].master;
      for (const Rect& part :
           master ? outline_of(design, macro, macros[macro]) : std::vector<Rect>()) {
        grid.for_each_bin(grown(part, along), [&](int bin, double share) {
          covered[bin] += share;
          losses[bin] += share * lost_[master][direction];
        });
      }
    }
    for (int bin = 0; bin < grid.size(); ++bin)
      left[bin] -= static_cast<float>(losses[bin] / std::max(1.0, covered[bin]));
    for (const auto& [layer, box] : design.chip->floor.routing_blockages) {
      if (direction_of(design.chip->library.layers[layer]) == direction) take(box, usable_[layer]);
    }
    for (const Rect& box : design.chip->floor.outside_die) take(box, open_[direction]);
  }
  return tracks;
}

}  // namespace quoin
