#include "placers/chip/routing/router.hpp"

#include "floorplan/metrics/wirelength.hpp"
#include "placers/common/hot.hpp"

namespace quoin {
namespace {

struct RouterParameters {
  /// An edge starts to cost more at this share of its tracks, and this many steps more when full.
  float crowded_share = Tuned("routing.crowded_share", 0.8);
  float full_cost = Tuned("routing.full_cost", 1.0);
  /// What an edge's cost gains for good each time that it is seen overfull.
  float history_cost = Tuned("routing.history_cost", 0.1);
  /// Costs are worked out anew after each group of routes.
  int groups = Tuned("routing.groups", 12);
  /// Bins of up to so many of a global router's cells show what that router sees. Larger ones blur
  /// the macros' edges, so overflow is taken over so many lines of them on either side.
  double sharp_bin_side = Tuned("routing.sharp_bin_side", 2);
  int pooled_lines = Tuned("routing.pooled_lines", 1);
  /// Costs divide by an edge's capacity, so a shut one has some. Bins are too coarse to tell
  /// whether a pin has a way out, so an edge beside one has a track, if any edge has.
  float least_capacity = Tuned("routing.least_capacity", 0.1);
  int passes = Tuned("routing.passes", 2);
  /// In bins: how far a detour may leave its connection's box.
  int widest_detour = Tuned("routing.widest_detour", 16);
  /// For the search: wire counts as crowded from this share of the tracks on.
  float warning_share = Tuned("routing.warning_share", 0.65);
  /// A unit of such wire counts at most this many times.
  float steepest_crowding = Tuned("routing.steepest_crowding", 1.5);
  /// Wire over a macro is held to the upper layers, and has no place for a buffer. It counts as
  /// crowded by this, times the share of the tracks that are lost there.
  double obstructed_crowding = Tuned("routing.obstructed_crowding", 0.15);
  /// The wire that a flow adds to a global placement: for buffers, a clock tree and legal places.
  double flow_allowance = Tuned("routing.flow_allowance", 0.04);
  /// And to the nets of I/O pins that it places itself, from a placement that it then gives up.
  double pin_placer_allowance = Tuned("routing.pin_placer_allowance", 0.25);
  /// Those wires crowd where the others do, so each net takes this many tracks.
  float wires_per_net = Tuned("routing.wires_per_net", 1.1);
  /// For a whole design.
  double most_bins = Tuned("routing.most_bins", 400 * 400);
  /// Nominal seconds.
  double pin_work = Tuned("routing.pin_work", 3e-8);
  double route_work = Tuned("routing.route_work", 8e-8);
  double bin_work = Tuned("routing.bin_work", 1.5e-7);
};
const RouterParameters routing;

BinGrid routing_grid(const Rect& die, double bin_count, double least_side) {
  const double side = std::max({std::sqrt(die.real_area() / bin_count), least_side, 1.0});
  const auto count = [&](Coord length) {
    return static_cast<int>(std::clamp(static_cast<double>(length) / side, 2.0, bin_count));
  };
  return {die, count(die.width()), count(die.height())};
}

/// Of the nets that have an I/O pin whose place is only an estimate.
double length_to_estimated_pins(const Design& design, const Placement& placement) {
  const auto is_estimated = [&](const Pin& pin) {
    if (pin.owner != Owner::terminal || placement.terminals.empty()) return false;
    const std::optional<PlacedTerminal>& place = placement.terminals[pin.terminal()];
    return place && !place->layer;
  };
  double length = 0;
  for (const Net& net : design.nets) {
    if (std::ranges::any_of(design.pins_of(net), is_estimated))
      length += net_bounds(design, placement, net).half_perimeter();
  }
  return length;
}

}  // namespace

Router::Router(const TrackSupply& supply, const Rect& die, std::span<const PlacedBlock> macros,
               double bin_count)
    : supply_(supply),
      grid_(routing_grid(die, bin_count, supply.gcell_side())),
      tracks_(supply.by_bin(grid_, macros)),
      local_length_(grid_.size()) {
  for (const Axis axis : both_axes) {
    Edges& edges = along(axis);
    edges.length = axis == Axis::x ? grid_.columns : grid_.rows;
    edges.lines = grid_.size() / edges.length;
    edges.step = static_cast<float>(1 / grid_.per_unit[axis]);
    edges.changes.resize(grid_.size());
    for (auto* list : {&edges.capacity, &edges.wires, &edges.history, &edges.cost_before})
      list->resize(grid_.size());
  }
}

bool Router::is_sharp() const {
  return along(Axis::x).step <= routing.sharp_bin_side * supply_.gcell_side();
}

int Router::pooled_lines() const {
  return is_sharp() ? 0 : routing.pooled_lines;
}

GridBin Router::bin_at(Vector2 point) const {
  const RealPoint at = grid_.in_bins(to_real(point));
  return {static_cast<int>(at.x), static_cast<int>(at.y)};
}

QUOIN_HOT void Router::add_net(std::span<Vector2> pins, float count) {
  pin_count_ += pins.size();
  tree_.clear();
  const float wires = count * add_spanning_tree(pins, tree_);
  for (const auto& [from, to] : tree_) {
    length_ += wires * (std::abs(from.x - to.x) + std::abs(from.y - to.y));
    Route route{bin_at(from), bin_at(to), wires, both_axes[routes_.size() % 2]};
    route.middle = route.to[route.axis];
    if (route.from != route.to) lay(routes_.emplace_back(route), wires);
  }
}

void Router::add_cells(Vector2 center, float side, float length) {
  length_ += length;
  if (side * grid_.per_unit.x < 0.5) {
    const GridBin bin = bin_at(center);
    local_length_[bin.y * grid_.columns + bin.x] += length;
    return;
  }
  const RealPoint half{side / 2, side / 2};
  const double per_bin = length * grid_.bin_area() / (side * side);
  grid_.for_each_bin(to_real(center) - half, to_real(center) + half, [&](int bin, double share) {
    local_length_[bin] += static_cast<float>(share * per_bin);
  });
}

/// Calls visit(axis, line, lower place, higher place).
template <class Visit>
inline void Router::for_each_leg(const Route& route, Visit visit) {
  const Axis other = across(route.axis);
  const auto leg = [&](Axis axis, int line, int a, int b) {
    visit(axis, line, std::min(a, b), std::max(a, b));
  };
  leg(route.axis, route.from[other], route.from[route.axis], route.middle);
  leg(other, route.middle, route.from[other], route.to[other]);
  leg(route.axis, route.to[other], route.middle, route.to[route.axis]);
}

void Router::lay(const Route& route, float wires) {
  for_each_leg(route, [&](Axis axis, int line, int low, int high) {
    Edges& edges = along(axis);
    edges.changes[edges.at(line, low)] += wires;
    edges.changes[edges.at(line, high)] -= wires;
  });
}

float Router::length_of(const Route& route) const {
  float length = 0;
  for_each_leg(route, [&](Axis axis, int, int low, int high) {
    length += along(axis).step * static_cast<float>(high - low);
  });
  return length;
}

/// Beyond its length.
float Router::cost_of(const Route& route) const {
  float cost = 0;
  for_each_leg(route, [&](Axis axis, int line, int low, int high) {
    const Edges& edges = along(axis);
    cost += edges.cost_before[edges.at(line, high)] - edges.cost_before[edges.at(line, low)];
  });
  return cost;
}

void Router::set_capacities() {
  std::vector<bool> has_pin(grid_.size());
  for (const Route& route : routes_) {
    for (const GridBin end : {route.from, route.to}) has_pin[end.y * grid_.columns + end.x] = true;
  }
  for (const Axis axis : both_axes) {
    Edges& edges = along(axis);
    const float width = along(across(axis)).step;
    const auto bin_at = [&](int line, int place) {
      return axis == Axis::x ? line * grid_.columns + place : place * grid_.columns + line;
    };
    const float at_pins = std::min(1.0F, width * std::ranges::max(tracks_[static_cast<int>(axis)]));
    // Half of the local wire runs each way.
    const auto tracks_in = [&](int bin) {
      return width * tracks_[static_cast<int>(axis)][bin] - local_length_[bin] / (2 * edges.step);
    };
    for (int line = 0; line < edges.lines; ++line) {
      for (int place = 0; place + 1 < edges.length; ++place) {
        const int a = bin_at(line, place);
        const int b = bin_at(line, place + 1);
        // A real router has all tracks up to a macro's edge. Large bins would so hide whole macros.
        const float tracks =
            is_sharp() ? std::max(tracks_in(a), tracks_in(b)) : (tracks_in(a) + tracks_in(b)) / 2;
        edges.capacity[edges.at(line, place)] =
            std::max({routing.least_capacity, has_pin[a] || has_pin[b] ? at_pins : 0, tracks});
      }
    }
  }
}

/// False if no edge is crowded.
bool Router::update_costs() {
  bool is_any_crowded = false;
  for (Edges& edges : edges_) {
    for (int line = 0; line < edges.lines; ++line) {
      double wires = 0;
      float cost = 0;
      for (int edge = edges.at(line, 0); edge + 1 < edges.at(line + 1, 0); ++edge) {
        edges.wires[edge] = static_cast<float>(wires += edges.changes[edge]);
        if (edges.wires[edge] > routing.crowded_share * edges.capacity[edge]) {
          const float share = edges.wires[edge] / edges.capacity[edge];
          edges.history[edge] += share > 1 ? routing.history_cost : 0;
          cost += edges.step *
                  (edges.history[edge] + routing.full_cost * (share - routing.crowded_share) /
                                             (1 - routing.crowded_share));
          is_any_crowded = true;
        }
        edges.cost_before[edge + 1] = cost;
      }
    }
  }
  return is_any_crowded;
}

QUOIN_HOT void Router::improve(Route& route) {
  const float extra = cost_of(route);
  if (extra == 0) return;
  Route best = route;
  float least = extra + length_of(route);
  for (const Axis axis : both_axes) {
    Route trial = route;
    trial.axis = axis;
    // False once a wider detour cannot pay.
    const auto consider = [&](int middle) {
      if (middle < 0 || middle >= along(axis).length) return false;
      trial.middle = middle;
      const float length = length_of(trial);
      if (const float cost = length + cost_of(trial); cost < least)
        std::tie(best, least) = std::pair(trial, cost);
      return length < least;
    };
    const auto [low, high] = std::minmax(route.from[axis], route.to[axis]);
    // Each route tries other lines, or they would all crowd into the same few.
    const int step = 1 + (high - low) / 4;
    consider(low);
    for (int middle = low + 1 + random_.below(step); middle < high; middle += step)
      consider(middle);
    consider(high);
    for (int out = 1; out <= routing.widest_detour && consider(low - out - random_.below(out));)
      out *= 2;
    for (int out = 1; out <= routing.widest_detour && consider(high + out + random_.below(out));)
      out *= 2;
  }
  length_ += route.wires * (length_of(best) - length_of(route));
  lay(route, -route.wires);
  route = best;
  lay(route, route.wires);
}

float Router::pooled_excess(const Edges& edges, int line, int place) const {
  float excess = 0;
  for (int near = std::max(0, line - pooled_lines());
       near <= std::min(edges.lines - 1, line + pooled_lines()); ++near)
    excess += edges.wires[edges.at(near, place)] - edges.capacity[edges.at(near, place)];
  return std::max(0.0F, excess) / static_cast<float>(2 * pooled_lines() + 1);
}

Rect Router::bins_around(GridBin bin) const {
  const auto corner = [&](int step) {
    const RealPoint at{std::clamp(bin.x + step, 0, grid_.columns) / grid_.per_unit.x,
                       std::clamp(bin.y + step, 0, grid_.rows) / grid_.per_unit.y};
    return Rect::at({std::llround(grid_.origin.x + at.x), std::llround(grid_.origin.y + at.y)}, {});
  };
  return hull(corner(-routing.pooled_lines), corner(routing.pooled_lines + 1));
}

void Router::sum_up(RoutingEstimate& estimate) const {
  float worst = 0;
  for (const Axis axis : both_axes) {
    const Edges& edges = along(axis);
    const std::vector<float>& tracks = tracks_[static_cast<int>(axis)];
    const float open = std::max(std::ranges::max(tracks), std::numeric_limits<float>::min());
    for (int line = 0; line < edges.lines; ++line) {
      for (int place = 0; place + 1 < edges.length; ++place) {
        const float wires = edges.wires[edges.at(line, place)];
        const float capacity = edges.capacity[edges.at(line, place)];
        const float excess = pooled_excess(edges, line, place);
        estimate.overflow += excess * edges.step / supply_.gcell_side();
        if (excess > worst) {
          worst = excess;
          estimate.worst_place =
              bins_around(axis == Axis::x ? GridBin{place, line} : GridBin{line, place});
        }
        const float beyond = std::max(0.0F, wires - routing.warning_share * capacity);
        estimate.crowded_length +=
            edges.step * beyond *
            std::min(routing.steepest_crowding, beyond / ((1 - routing.warning_share) * capacity));
        for (const int end : {place, place + 1}) {
          const int bin = axis == Axis::x ? line * grid_.columns + end : end * grid_.columns + line;
          estimate.congestion[bin] = std::max<double>(estimate.congestion[bin], wires / capacity);
          estimate.crowded_length +=
              routing.obstructed_crowding * wires * edges.step / 2 * (1 - tracks[bin] / open);
        }
      }
    }
  }
}

/// Returns its work.
double Router::negotiate(const Cutoff& cutoff) {
  const auto is_overfull = [&](Axis axis) {
    return !std::ranges::equal(along(axis).wires, along(axis).capacity, std::less_equal());
  };
  if (!is_overfull(Axis::x) && !is_overfull(Axis::y)) return 0;
  Maze maze(along(Axis::x), along(Axis::y));
  for (const Route& route : routes_) {
    std::array corners{route.from, route.from, route.to, route.to};
    corners[1][route.axis] = corners[2][route.axis] = route.middle;
    maze.add(corners, route.wires);
  }
  length_ += maze.negotiate(cutoff);
  return maze.work();
}

RoutingEstimate Router::route(Detours detours, const Cutoff& cutoff) && {
  RoutingEstimate estimate{.grid = grid_, .congestion = std::vector<double>(grid_.size())};
  if (supply_.has_layers()) {
    set_capacities();
    for (int turn = 0; update_costs() && turn < routing.passes * routing.groups; ++turn) {
      for (std::size_t index = turn % routing.groups; index < routes_.size();
           index += routing.groups)
        improve(routes_[index]);
    }
    if (detours == Detours::any) estimate.work = negotiate(cutoff);
    sum_up(estimate);
  }
  estimate.length = length_;
  estimate.work += routing.pin_work * static_cast<double>(pin_count_) +
                   routing.route_work * static_cast<double>(routes_.size()) +
                   routing.bin_work * grid_.size();
  return estimate;
}

RoutingEstimate estimate_routing(const Problem& problem, const Placement& placement,
                                 Buffering buffering, Detours detours) {
  const Design& design = problem.design;
  const TrackSupply supply(problem);
  Router router(supply, hull(design.chip->floor.die, problem.frame), placement.blocks,
                routing.most_bins);
  const bool adds_wire = buffering == Buffering::to_come && !design.cells.empty();
  const float wires = adds_wire ? routing.wires_per_net : 1;
  std::vector<Vector2> pins;
  const BufferTrees trees(design, buffering);
  for (const NetId net : design.nets.ids()) {
    if (trees.root_of(net) != net) continue;
    pins.clear();
    trees.for_each_pin(net, [&](int pin) {
      if (const auto position = pin_position(design, placement, design.pins[pin]))
        pins.push_back(to_vector2(*position));
    });
    router.add_net(pins, wires);
  }
  RoutingEstimate estimate = std::move(router).route(detours, problem.cutoff);
  estimate.length /= wires;
  if (adds_wire)
    estimate.length += routing.flow_allowance * estimate.length +
                       routing.pin_placer_allowance * length_to_estimated_pins(design, placement);
  // A global router's guides reach to the far side of each pin's cell.
  estimate.length += supply.gcell_side() * static_cast<double>(design.pins.size());
  return estimate;
}

}  // namespace quoin
