#include "placers/chip/global/multilevel_netlist.hpp"

#include <numbers>

#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/netlist/buffer_trees.hpp"
#include "placers/chip/global/clustering.hpp"

namespace quoin {
namespace {

struct LevelParameters {
  /// A level is made coarser while it has more clusters, and that still shrinks it.
  int fewest_clusters = Tuned("levelling.fewest_clusters", 1200);
  int fewest_per_macro = Tuned("levelling.fewest_per_macro", 8);
  double least_shrinkage = Tuned("levelling.least_shrinkage", 0.85);
  /// The coarsest level keeps the more of these many pins. Fewer make its placement quicker and
  /// rougher.
  std::size_t sampled_pins = Tuned("levelling.sampled_pins", 14000);
  std::size_t sampled_pins_per_cluster = Tuned("levelling.sampled_pins_per_cluster", 14);
  /// Cells get this much more room than their area even in a core that is full.
  double least_spare_room = Tuned("levelling.least_spare_room", 1.02);
  /// A flow adds about this many buffers for each cell, and one for each port, before it routes.
  double buffers_per_cell = Tuned("levelling.buffers_per_cell", 0.1);
};
const LevelParameters levelling;

/// The area of the buffers to come, over that of the cells. A buffer counts as a mean cell.
double buffer_share(const Design& design) {
  if (design.chip->library.layers.empty()) return 0;
  return levelling.buffers_per_cell + std::min(1.0, static_cast<double>(design.terminals.size()) /
                                                        static_cast<double>(design.cells.size()));
}

/// Of bare cells: padding and buffers thin them out.
double feasible_density(const Problem& problem) {
  const Design& design = problem.design;
  if (!design.chip) return 1;
  double bare = 0;
  for (const Cell& cell : design.cells)
    bare += cell.fixed ? 0 : static_cast<double>(cell.size.area());
  const double unpadded_share =
      bare > 0 ? bare / (padded_cell_area(design) + bare * buffer_share(design)) : 1;
  return std::max(unpadded_share * design.chip->cell_density(),
                  levelling.least_spare_room * bare /
                      area_open_to_cells(design, problem.limits, problem.frame));
}

const PlacedBlock* given_place(const Problem& problem, CellId cell) {
  const bool is_placed = problem.given != nullptr && !problem.given->cells.empty() &&
                         problem.given->cells[cell].placed;
  return is_placed ? &problem.given->cells[cell] : nullptr;
}

}  // namespace

MultilevelNetlist::MultilevelNetlist(const Problem& problem)
    : problem_(problem), cell_density_(feasible_density(problem)), zones_(problem, cell_density_) {
  add_fixed_points();
  levels_.push_back(flat_level());
  const ModuleTree* hierarchy = problem.design.chip ? &problem.design.chip->hierarchy : nullptr;
  while (levels_.back().cluster_count() >
         std::max(levelling.fewest_clusters, levelling.fewest_per_macro * problem.size())) {
    Level coarse = coarsened(levels_.back(), hierarchy);
    if (coarse.cluster_count() > levelling.least_shrinkage * levels_.back().cluster_count()) break;
    levels_.push_back(std::move(coarse));
  }
  // Only where there are layers is the coarsest level placed hundreds of times.
  if (coarsest() > 0 && !problem.design.chip->library.layers.empty())
    levels_.back().prepare(std::max(levelling.sampled_pins, levelling.sampled_pins_per_cluster *
                                                                levels_.back().clusters.size()));
}

void MultilevelNetlist::add_fixed_points() {
  const Design& design = problem_.design;
  const Placement none;
  fixed_points_.resize(problem_.size());
  for (const TerminalId terminal : design.terminals.ids()) {
    const auto position =
        terminal_position(design, problem_.given != nullptr ? *problem_.given : none, terminal);
    fixed_points_.push_back(to_vector2(position.value_or(problem_.frame.center())));
    if (position || !design.chip || design.terminals[terminal].is_supply || is_on_pad(terminal))
      continue;
    loose_terminals_.push_back(terminal);
    loose_points_.push_back(point_of(terminal));
  }
  for (int cluster = 0; const CellId cell : design.cells.ids()) {
    if (!design.cells[cell].fixed) {
      index_of_cell_.push_back(cluster++);
      continue;
    }
    const PlacedBlock* placed = given_place(problem_, cell);
    index_of_cell_.push_back(placed != nullptr ? static_cast<int>(fixed_points_.size()) : -1);
    const Pad* pad = ring_of(design) != nullptr ? ring_of(design)->pad(cell) : nullptr;
    if (placed != nullptr)
      fixed_points_.push_back(
          to_vector2(pad != nullptr ? inner_edge(placed->box) : placed->box.center()));
    if (placed == nullptr && pad != nullptr) loose_pads_.push_back(cell);
  }
  for (const CellId pad : loose_pads_) {
    loose_points_.push_back(index_of_cell_[pad] = static_cast<int>(fixed_points_.size()));
    fixed_points_.push_back(to_vector2(problem_.frame.center()));
  }
  first_macro_pin_ = static_cast<int>(fixed_points_.size());
}

bool MultilevelNetlist::is_on_pad(TerminalId terminal) const {
  const PadRing* ring = ring_of(problem_.design);
  return ring != nullptr && ring->port(terminal) != nullptr;
}

RealPoint MultilevelNetlist::inner_edge(const Rect& pad) const {
  RealPoint at = pad.center();
  if (const std::optional<int> side = ring_of(problem_.design)->side_of(pad)) {
    const Axis inward = across(along_side(*side));
    at[inward] = static_cast<double>((*side < 2 ? pad.high() : pad.low())[inward]);
  }
  return at;
}

Level MultilevelNetlist::flat_level() {
  const Design& design = problem_.design;
  Level level{.first_cluster = first_macro_pin_ + static_cast<int>(std::ranges::count(
                                                      design.pins, Owner::block, &Pin::owner))};
  for (const CellId id : design.cells.ids()) {
    const Cell& cell = design.cells[id];
    if (!cell.fixed)
      level.clusters.push_back(
          {static_cast<float>(cell.size.area()), 0, cell.module, zones_.of(id)});
  }
  const auto point_of_pin = [&](const Pin& pin) {
    if (pin.owner == Owner::block) {
      macro_pins_.push_back({pin.index, pin.offset});
      return first_macro_pin_ + static_cast<int>(macro_pins_.size()) - 1;
    }
    if (pin.owner == Owner::terminal) {
      const Terminal& terminal = design.terminals[pin.terminal()];
      if (is_on_pad(pin.terminal())) return -1;
      return terminal.position || (design.chip && !terminal.is_supply) ? point_of(pin.terminal())
                                                                       : -1;
    }
    const int index = index_of_cell_[pin.cell()];
    return design.cells[pin.cell()].fixed ? index : level.first_cluster + index;
  };
  for (const Net& net : design.nets) weight_unit_ = std::max(weight_unit_, net.pull());
  constexpr double lightest_share = 1e-12;
  for (const Pin& pin : design.pins) point_of_pin_.push_back(point_of_pin(pin));
  const BufferTrees trees(design);
  std::vector<int> points;
  const auto add_pin = [&](int pin) {
    if (point_of_pin_[pin] >= 0) points.push_back(point_of_pin_[pin]);
  };
  for (const NetId id : design.nets.ids()) {
    const Net& net = design.nets[id];
    points.clear();
    if (const NetId root = trees.root_of(id); root == id) {
      trees.for_each_pin(root, add_pin);
    } else {
      // The buffer holds room for those to come. Beside the driver, it adds no detour to a path.
      add_pin(trees.buffer_pin_of(id));
      add_pin(trees.driver_of(root));
    }
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());
    const bool is_clock =
        problem_.clock_nets != nullptr && (*problem_.clock_nets)[level.net_of_finer.size()];
    const bool pulls = points.size() >= 2 && points.size() <= NetBatches::largest_degree &&
                       !is_clock && net.pull() > lightest_share * weight_unit_;
    level.net_of_finer.push_back(pulls ? level.nets.size() : -1);
    if (pulls) level.nets.add(points, static_cast<float>(net.pull() / weight_unit_));
  }
  level.prepare();
  return level;
}

int MultilevelNetlist::level_near(double count) const {
  const auto misfit = [&](const Level& level) {
    return std::max((level.cluster_count() + 1) / count, count / (level.cluster_count() + 1));
  };
  return static_cast<int>(std::ranges::min_element(levels_, {}, misfit) - levels_.begin());
}

Layout MultilevelNetlist::start(int level, std::vector<PlacedBlock> macros) const {
  Layout layout{level, std::move(macros), fixed_points_};
  layout.at.resize(levels_[level].point_count(), to_vector2(problem_.frame.center()));
  for (int point = levels_[level].first_cluster;
       const CellCluster& cluster : levels_[level].clusters) {
    if (cluster.zone != CellZones::none)
      layout.at[point] = to_vector2(zones()[cluster.zone].box.center());
    ++point;
  }
  follow_macros(layout);
  return layout;
}

void MultilevelNetlist::follow_macros(Layout& layout) const {
  for (int macro = 0; macro < problem_.size(); ++macro)
    layout.at[macro] = to_vector2(layout.macros[macro].box.center());
  for (int point = first_macro_pin_; const auto& [macro, offset] : macro_pins_) {
    const PlacedBlock& placed = layout.macros[macro];
    layout.at[point++] = to_vector2(placed.box.center() + oriented(offset, placed.orient));
  }
}

Layout MultilevelNetlist::refined(const Layout& layout) const {
  QUOIN_ASSERT(layout.level > 0);
  const Level& coarse = levels_[layout.level];
  const int first = coarse.first_cluster;
  Layout fine{layout.level - 1,
              layout.macros,
              {layout.at.begin(), layout.at.begin() + first},
              layout.density_weight};
  // The R2 sequence (Roberts 2018) covers a square evenly, however many points are taken.
  constexpr RealPoint step{0.7548776662466927, 0.5698402909980532};
  constexpr double used_share = 0.7;
  for (int part = 0; const int whole : coarse.cluster_of_finer) {
    if (!layout.swelling.empty()) fine.swelling.push_back(layout.swelling[whole]);
    const double side = used_share * std::sqrt(coarse.clusters[whole].area *
                                               layout.swelling_of(whole) / cell_density_);
    const RealPoint turn{++part * step.x, part * step.y};
    fine.at.push_back(layout.at[first + whole] +
                      to_vector2({side * (turn.x - std::floor(turn.x) - 0.5),
                                  side * (turn.y - std::floor(turn.y) - 0.5)}));
  }
  return fine;
}

std::vector<Vector2> MultilevelNetlist::pin_places(const Layout& layout) const {
  const int first = levels_[0].first_cluster;
  std::vector<Vector2> at = layout.at;
  for (int level = layout.level; level > 0; --level) {
    std::vector<Vector2> finer(at.begin(), at.begin() + first);
    finer.reserve(levels_[level - 1].point_count());
    for (const int whole : levels_[level].cluster_of_finer) finer.push_back(at[first + whole]);
    at = std::move(finer);
  }
  std::vector<Vector2> places(point_of_pin_.size());
  for (const Net& net : problem_.design.nets) {
    const auto points = std::span(point_of_pin_).subspan(net.first_pin, net.pin_count);
    const auto known = std::ranges::find_if(points, [](int point) { return point >= 0; });
    for (int pin = 0; known != points.end() && pin < net.pin_count; ++pin)
      places[net.first_pin + pin] = at[points[pin] >= 0 ? points[pin] : *known];
  }
  return places;
}

std::vector<float> MultilevelNetlist::weights_at(int level, std::span<const float> factors) const {
  std::vector<float> weights(factors.begin(), factors.end());
  for (int net = 0; const Net& own : problem_.design.nets)
    weights[net++] *= static_cast<float>(own.pull() / weight_unit_);
  for (const Level& coarser : std::span(levels_).first(level + 1)) {
    std::vector<float> sums(coarser.nets.size());
    for (std::size_t net = 0; net < weights.size(); ++net) {
      if (coarser.net_of_finer[net] >= 0) sums[coarser.net_of_finer[net]] += weights[net];
    }
    weights = std::move(sums);
  }
  return weights;
}

Placement MultilevelNetlist::placement_of(const Layout& layout) const {
  QUOIN_ASSERT(layout.level == 0);
  Placement placement{layout.macros};
  for (const CellId id : problem_.design.cells.ids()) {
    const Cell& cell = problem_.design.cells[id];
    if (cell.fixed) {
      const PlacedBlock* given = given_place(problem_, id);
      placement.cells.push_back(given != nullptr ? *given : PlacedBlock::nowhere());
      continue;
    }
    const RealPoint corner = to_real(layout.at[levels_[0].first_cluster + index_of_cell_[id]]) -
                             Rect::at({}, cell.size).center();
    placement.cells.push_back({zones_.confined(
        id, Rect::at({std::llround(corner.x), std::llround(corner.y)}, cell.size))});
  }
  return placement;
}

}  // namespace quoin
