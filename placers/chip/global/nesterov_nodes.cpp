// What the placer moves, and where to: bins, obstacles, macros, clusters, fillers and pins.
#include <ranges>
#include <utility>

#include "constraints/feasibility/cell_room.hpp"
#include "placers/chip/global/nesterov_parameters.hpp"
#include "placers/chip/global/nesterov_placer.hpp"

namespace quoin {
namespace {

/// Square bins, each with room for a cluster or two.
BinGrid bins_for(const Problem& problem, const MultilevelNetlist& netlist, const Level& level,
                 bool macros_move) {
  double area = 1;
  for (const CellCluster& cluster : level.clusters) area += cluster.area / netlist.cell_density();
  const double per_cluster = std::min(problem.frame.real_area() / (spreading.bin_area * area),
                                      spreading.most_bins_per_cluster);
  const double bins = std::max({per_cluster * level.cluster_count(), spreading.fewest_bins,
                                macros_move ? spreading.bins_per_macro * problem.size() : 0});
  const double aspect = static_cast<double>(problem.frame.width() + 1) /
                        static_cast<double>(problem.frame.height() + 1);
  const int columns = PoissonSolver::quick_size_near(std::min(std::sqrt(bins * aspect), bins / 4));
  return {problem.frame, columns, static_cast<int>(std::clamp(columns / aspect + 0.5, 4.0, bins))};
}

int parts_for(const Level& level) {
  const std::size_t pins = level.batches.points.size();
  if (pins < 2 * spreading.pins_per_part) return 1;
  const auto pairs = static_cast<int>(pins / (2 * spreading.pins_per_further_part));
  return std::clamp(2 * pairs, 2, spreading.most_parts);
}

}  // namespace

NesterovPlacer::NesterovPlacer(const Problem& problem, const MultilevelNetlist& netlist,
                               Layout layout, const SpreadOptions& options, Random& random)
    : problem_(problem),
      netlist_(netlist),
      level_(netlist[layout.level]),
      start_(std::move(layout)),
      options_(options),
      grid_(bins_for(problem, netlist, level_, options.macros_move)),
      parts_(parts_for(level_)),
      field_(grid_.columns, grid_.rows, parts_ + 1, parts_) {
  for (const Vector2 point : start_.at) at_.push_back(in_bins(to_real(point)));
  settled_ = lowest_ = highest_ = at_;
  areas_.resize(at_.size());
  charges_ = mobility_ = areas_;
  add_obstacles();
  add_movable_macros();
  add_clusters();
  for (const int point : netlist.loose_points()) {
    if (options.terminals_float)
      confine(point, {}, scaled(to_real(problem.frame.high() - problem.frame.low())));
  }
  // A cluster of half a bin's side reaches as far as its smear does.
  const double cluster_side = std::sqrt(cell_area_ / std::max(1, level_.cluster_count()));
  field_.smear_room(
      static_cast<float>(spreading.smeared_room * std::max(0.0, 1 - 2 * cluster_side)));
  add_fillers(random);
  take_point_weights(level_.point_weights);
  take_pin_offsets();
  last_at_ = at_;
  gradient_.resize(at_.size());
  density_gradient_.resize(at_.size());
  wire_gradients_.assign(parts_, gradient_);
}

Vector2 NesterovPlacer::scaled(RealPoint length) const {
  return to_vector2({length.x * grid_.per_unit.x, length.y * grid_.per_unit.y});
}

Vector2 NesterovPlacer::in_bins(RealPoint point) const {
  return scaled(point - grid_.origin);
}

void NesterovPlacer::confine(int point, Vector2 low, Vector2 high) {
  lowest_[point] = low;
  highest_[point] = {std::max(low.x, high.x), std::max(low.y, high.y)};
  mobility_[point] = 1;
  for (const Axis axis : both_axes)
    at_[point][axis] = std::clamp(at_[point][axis], low[axis], highest_[point][axis]);
  settled_[point] = at_[point];
}

void NesterovPlacer::confine_to(const CellZone& zone, int point, float side) {
  const Vector2 low = in_bins(to_real(zone.box.low()));
  const Vector2 high = in_bins(to_real(zone.box.high()));
  const Vector2 half =
      Vector2{std::min(side, high.x - low.x), std::min(side, high.y - low.y)} * 0.5F;
  const auto allowed = [&](Vector2 at) {
    return Vector2{std::clamp(at.x, lowest_[point].x, highest_[point].x),
                   std::clamp(at.y, lowest_[point].y, highest_[point].y)};
  };
  confine(point, allowed(low + half), allowed(high - half));
}

void NesterovPlacer::add_obstacles() {
  const auto block = [&](const Rect& box, double share = 1) {
    field_.add_obstacle(in_bins(to_real(box.low())), in_bins(to_real(box.high())),
                        static_cast<float>(share));
  };
  for (const Keepout& keepout : problem_.limits.keepouts) {
    if (keepout.is_closed_to_cells()) block(keepout.box);
  }
  for (int macro = 0; macro < problem_.size(); ++macro) {
    const BlockBounds& limits = problem_.limits.blocks[macro];
    if (problem_.design.blocks[macro].is_overlay) continue;
    if (options_.macros_move && limits.is_pinned()) block(limits.footprint(start_.macros[macro]));
    if (!options_.macros_move)
      block(closed_to_cells(problem_.design, limits, start_.macros[macro]));
  }
  // These leave macros alone, so they can count only once no macro moves.
  if (!problem_.design.chip || options_.macros_move) return;
  for (const auto& [box, open_share] : problem_.design.chip->floor.cell_blockages)
    block(box, 1 - open_share);
}

void NesterovPlacer::add_movable_macros() {
  for (int macro = 0; options_.macros_move && macro < problem_.size(); ++macro) {
    if (problem_.limits.blocks[macro].is_pinned()) continue;
    const PlacedBlock& placed = start_.macros[macro];
    const Rect range = problem_.corner_range(macro, placed);
    const RealPoint half = Rect::at({}, placed.box.size()).center();
    confine(macro, in_bins(to_real(range.low()) + half), in_bins(to_real(range.high()) + half));
    const Rect footprint = problem_.limits.blocks[macro].footprint(placed);
    const Vector2 size = scaled(to_real(footprint.high() - footprint.low()));
    boxes_.push_back({macro, size});
    macro_area_ += areas_[macro] = size.x * size.y;
  }
}

void NesterovPlacer::add_clusters() {
  const auto to_bins = static_cast<float>(1 / (grid_.bin_area() * netlist_.cell_density()));
  const Vector2 limit{static_cast<float>(grid_.columns), static_cast<float>(grid_.rows)};
  for (int cluster = 0; cluster < level_.cluster_count(); ++cluster) {
    const int point = level_.first_cluster + cluster;
    const int zone = level_.clusters[cluster].zone;
    const float shrinkage =
        zone == CellZones::none ? 1 : static_cast<float>(netlist_.zones()[zone].shrinkage);
    const float area = areas_[point] =
        level_.clusters[cluster].area * start_.swelling_of(cluster) * to_bins * shrinkage;
    const bool is_box = area > spreading.largest_point_charge;
    const float side = is_box ? std::min({std::sqrt(area), limit.x, limit.y}) : 1;
    charges_[point] = is_box ? 0 : area;
    if (is_box) boxes_.push_back({point, {side, side}});
    confine(point, {side / 2, side / 2}, limit - Vector2{side / 2, side / 2});
    if (zone != CellZones::none) confine_to(netlist_.zones()[zone], point, std::sqrt(area));
    cell_area_ += area;
  }
}

/// Each is a bin in size, and free to go anywhere. Returns the first.
int NesterovPlacer::new_fillers(int count) {
  const int first = static_cast<int>(at_.size());
  for (auto* list : {&at_, &settled_, &lowest_, &highest_}) list->resize(first + count);
  for (auto* list : {&areas_, &charges_, &mobility_}) list->resize(first + count, 1);
  for (int point = first; point < first + count; ++point)
    confine(point, {0.5, 0.5}, to_vector2({grid_.columns - 0.5, grid_.rows - 0.5}));
  return first;
}

/// Fillers of its own keep a fence full, and so keep other cells out. Returns their area.
double NesterovPlacer::fill_fences(DensityField& taken, Random& random) {
  int total = 0;
  for (const CellZone& zone : netlist_.zones()) {
    if (!zone.is_fence) continue;
    const Vector2 low = in_bins(to_real(zone.box.low()));
    const Vector2 high = in_bins(to_real(zone.box.high()));
    const int count = std::max(0, static_cast<int>(zone.spare_area / grid_.bin_area()));
    for (int point = new_fillers(count); point < std::ssize(at_); ++point) {
      at_[point] =
          low + to_vector2({(high.x - low.x) * random.unit(), (high.y - low.y) * random.unit()});
      confine_to(zone, point, 1);
    }
    taken.add_obstacle(low, high);
    total += count;
  }
  return total;
}

/// Density alone would not keep out the cells whose wires pull them in. Each goes to the nearest
/// side that has room beyond it.
void NesterovPlacer::evict_from_fences() {
  if (std::ranges::none_of(netlist_.zones(), &CellZone::is_fence)) return;
  // By their height, so that each of many fences looks only at the points beside it.
  const auto row_of = [&](float y) { return std::clamp(static_cast<int>(y), 0, grid_.rows - 1); };
  std::vector<std::vector<int>> rows(grid_.rows);
  for (int point = level_.first_cluster; point < std::ssize(at_); ++point)
    rows[row_of(at_[point].y)].push_back(point);
  for (const CellZone& zone : netlist_.zones()) {
    if (!zone.is_fence) continue;
    const Vector2 low = in_bins(to_real(zone.box.low()));
    const Vector2 high = in_bins(to_real(zone.box.high()));
    const auto is_inside = [&](Vector2 at) {
      return at.x >= low.x && at.x <= high.x && at.y >= low.y && at.y <= high.y;
    };
    for (const int point :
         std::span(rows.begin() + row_of(low.y), rows.begin() + row_of(high.y) + 1) |
             std::views::join) {
      const Vector2 at = at_[point];
      if (!is_inside(at) || (is_inside(lowest_[point]) && is_inside(highest_[point]))) continue;
      float least = std::numeric_limits<float>::infinity();
      for (const Vector2 exit : {Vector2{low.x - 0.5F, at.y}, Vector2{high.x + 0.5F, at.y},
                                 Vector2{at.x, low.y - 0.5F}, Vector2{at.x, high.y + 0.5F}}) {
        const float way = std::abs(exit.x - at.x) + std::abs(exit.y - at.y);
        const bool is_open = exit.x >= lowest_[point].x && exit.x <= highest_[point].x &&
                             exit.y >= lowest_[point].y && exit.y <= highest_[point].y &&
                             field_.room(static_cast<int>(exit.x), static_cast<int>(exit.y)) > 0;
        if (!is_open || way >= least) continue;
        least = way;
        at_[point] = settled_[point] = last_at_[point] = exit;
      }
    }
  }
}

/// Fillers start in the room that is left: anywhere, unless the nodes have settled before.
void NesterovPlacer::add_fillers(Random& random) {
  DensityField taken(grid_.columns, grid_.rows, 0, 0);
  for (int point = 0; start_.density_weight > 0 && point < level_.point_count(); ++point) {
    if (charges_[point] > 0)
      taken.add_obstacle(at_[point] - Vector2{0.5, 0.5}, at_[point] + Vector2{0.5, 0.5},
                         charges_[point]);
  }
  for (const auto& [point, size] : boxes_) {
    if (start_.density_weight > 0)
      taken.add_obstacle(at_[point] - size * 0.5F, at_[point] + size * 0.5F);
  }
  double spare = -macro_area_ - cell_area_ - fill_fences(taken, random);
  std::vector<double> room_so_far;
  for (int row = 0; row < grid_.rows; ++row) {
    for (int column = 0; column < grid_.columns; ++column) {
      spare += field_.room(column, row);
      const double room = std::max(0.0F, field_.room(column, row) + taken.room(column, row) - 1);
      // Chinks between nodes hardly count: a filler would be trapped there.
      room_so_far.push_back((room_so_far.empty() ? 0 : room_so_far.back()) +
                            room * room * room * room);
    }
  }
  const int count = std::max(0, static_cast<int>(spare));
  const int first = new_fillers(count);
  for (int filler = 0, bin = 0; filler < count; ++filler) {
    const double share = (filler + random.unit()) / count;
    while (bin + 1 < grid_.size() && room_so_far[bin] < share * room_so_far.back()) ++bin;
    const auto [row, column] = std::div(bin, grid_.columns);
    const int point = first + filler;
    at_[point] = to_vector2({column + random.unit(), row + random.unit()});
    confine(point, lowest_[point], highest_[point]);
  }
}

void NesterovPlacer::take_point_weights(std::vector<float> weights) {
  point_weights_ = std::move(weights);
  point_weights_.resize(at_.size());
  for (int point = netlist_.first_macro_pin(); const MacroPin& pin : netlist_.macro_pins())
    point_weights_[pin.macro] += point_weights_[point++];
}

void NesterovPlacer::weigh_nets(std::span<const float> weights) {
  own_batch_weights_ = level_.batches.arranged(level_.sampled(weights));
  take_point_weights(level_.summed_by_point(level_.sampled(weights)));
}

void NesterovPlacer::take_pin_offsets() {
  pin_offsets_.clear();
  for (const auto& [macro, offset] : netlist_.macro_pins()) {
    const bool is_open = options_.centers_pins && problem_.limits.blocks[macro].orients.size() > 1;
    pin_offsets_.push_back(is_open ? Vector2{}
                                   : scaled(oriented(offset, start_.macros[macro].orient)));
  }
  place_macro_pins();
}

void NesterovPlacer::orient_macros(const Layout& layout) {
  options_.centers_pins = false;
  for (int macro = 0; macro < problem_.size(); ++macro) {
    QUOIN_ASSERT(layout.macros[macro].box.size() == start_.macros[macro].box.size());
    start_.macros[macro].orient = layout.macros[macro].orient;
  }
  take_pin_offsets();
}

void NesterovPlacer::move_terminals(const Layout& layout) {
  for (const int point : netlist_.loose_points()) {
    at_[point] = in_bins(to_real(start_.at[point] = layout.at[point]));
    settled_[point] = lowest_[point] = highest_[point] = at_[point];
    mobility_[point] = 0;
    gradient_[point] = {};
  }
}

void NesterovPlacer::place_macro_pins() {
  const std::span<const MacroPin> pins = netlist_.macro_pins();
  for (std::size_t pin = 0; pin < pins.size(); ++pin) {
    const std::size_t point = netlist_.first_macro_pin() + pin;
    lowest_[point] = highest_[point] = at_[point] = at_[pins[pin].macro] + pin_offsets_[pin];
  }
}

}  // namespace quoin
