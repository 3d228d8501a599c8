#include "placers/chip/estimate/estimator.hpp"

#include <fmt/format.h>

#include "constraints/feasibility/pin_conflicts.hpp"
#include "floorplan/metrics/wirelength.hpp"
#include "placers/chip/estimate/swelling.hpp"
#include "placers/chip/global/cell_legalizer.hpp"

namespace quoin {
namespace {

struct EstimateParameters {
  /// Of the core's side. It keeps equal clusters from moving as one.
  double scatter = Tuned("estimating.scatter", 0.01);
  /// Likewise for a shaken start.
  double heap_shake = Tuned("estimating.heap_shake", 0.3);
  double pin_shake = Tuned("estimating.pin_shake", 0.15);
  /// The placement that a pin placer starts from need only be rough.
  float rough_growth = Tuned("estimating.rough_growth", 1.12);
  double rough_overflow = Tuned("estimating.rough_overflow", 0.2);
  float cold_growth = Tuned("estimating.cold_growth", 1.1);
  int travel_iterations = Tuned("estimating.travel_iterations", 36);
  int typical_runs = Tuned("estimating.typical_runs", 5);
  /// For every level but the last, whose overlaps the next level parts anyway.
  /// A level is passed over unless it has this many times the clusters of those around it.
  double level_step = Tuned("estimating.level_step", 4.0);
  double passing_overflow = Tuned("estimating.passing_overflow", 0.15);
  /// Terminals float while the cells are one heap, and are then assigned every so many iterations.
  double pin_overflow = Tuned("estimating.pin_overflow", 0.7);
  int pin_interval = Tuned("estimating.pin_interval", 15);
  int quick_pin_resolution = Tuned("estimating.quick_pin_resolution", 12);
  int final_pin_resolution = Tuned("estimating.final_pin_resolution", 48);
  double clusters_per_routing_bin = Tuned("estimating.clusters_per_routing_bin", 1.0);
  double fewest_routing_bins = Tuned("estimating.fewest_routing_bins", 48 * 48);
  /// As in OpenROAD: this share of the nets weigh more for their slack, and the worst so much more.
  double critical_share = Tuned("estimating.critical_share", 0.1);
  float critical_weight = Tuned("estimating.critical_weight", 4.0);
  /// Cells swell in so many rounds at the coarsest level, and then among about so many clusters.
  int coarse_swelling_rounds = Tuned("estimating.coarse_swelling_rounds", 8);
  int fine_swelling_rounds = Tuned("estimating.fine_swelling_rounds", 3);
  double fine_swelling_clusters = Tuned("estimating.fine_swelling_clusters", 8000);
  /// The flow looks at congestion this early, while many cells still lie on macros.
  double swelling_overflow = Tuned("estimating.swelling_overflow", 0.3);
  float swelling_growth = Tuned("estimating.swelling_growth", 1.08);
  /// For the last run, in which slack pulls. Much less overflow would scramble the cells.
  double last_restart = Tuned("estimating.last_restart", 0.002);
  double last_overflow = Tuned("estimating.last_overflow", 0.09);
  /// In sides of a mean cell: the wire to each sink, for cells that are known only by their
  /// cluster.
  double sink_length = Tuned("estimating.sink_length", 1.5);
  /// An I/O pin weighs up to this much more when slots are given out. It begins to at the first
  /// share of a clock period as its slack, and does so fully at the second.
  float critical_pin_weight = Tuned("estimating.critical_pin_weight", 7);
  float easy_pin_slack = Tuned("estimating.easy_pin_slack", 0.15);
  float critical_pin_slack = Tuned("estimating.critical_pin_slack", -0.05);
};
const EstimateParameters estimating;

float sink_length_of(const Problem& problem, const MultilevelNetlist& netlist) {
  const double cell_area = static_cast<double>(problem.design.cell_area()) /
                           netlist.cell_density() / (1 + netlist[0].cluster_count());
  return static_cast<float>(estimating.sink_length * std::sqrt(cell_area));
}

/// By terminal, from the slack that it would have if all its wires were short. Another pin placer
/// knows nothing of slack.
IdVector<TerminalId, int> pin_weights_of(const Problem& problem, const MultilevelNetlist& netlist) {
  const Design& design = problem.design;
  IdVector<TerminalId, int> weights(design.terminals.size(), 1);
  if (problem.timer == nullptr || !problem.places_pins || netlist.loose_terminals().empty())
    return weights;
  const TimingEstimate timing = problem.timer->analyze(
      {std::vector<Vector2>(design.pins.size()), sink_length_of(problem, netlist),
       Buffering::to_come, /*awaits_clock_trees=*/true},
      Detail::nets);
  for (const NetId net : design.nets.ids()) {
    const float slack = timing.net_slacks[net.index()] / problem.timer->period();
    const float need = std::clamp((estimating.easy_pin_slack - slack) /
                                      (estimating.easy_pin_slack - estimating.critical_pin_slack),
                                  0.0F, 1.0F);
    for (const Pin& pin : design.pins_of(design.nets[net])) {
      if (pin.owner == Owner::terminal)
        weights[pin.terminal()] +=
            static_cast<int>(std::lround(estimating.critical_pin_weight * need));
    }
  }
  return weights;
}

}  // namespace

Estimator::Estimator(const Problem& problem)
    : problem_(problem),
      netlist_(problem),
      pin_weights_(pin_weights_of(problem, netlist_)),
      quick_pins_(problem, netlist_, pin_weights_, estimating.quick_pin_resolution),
      pads_(problem, netlist_),
      supply_(problem) {
  if (problem.places_pins && !supply_.has_layers() && !netlist_.loose_terminals().empty())
    throw InputError(
        "--place-pins needs a horizontal and a vertical routing layer; give the technology's LEF");
  if (problem.places_pins && !quick_pins_.has_room()) {
    throw Infeasible(fmt::format(
        "the die's edge has too few free tracks for the {} I/O pins, where their rules allow "
        "them{}",
        netlist_.loose_terminals().size(), pin_rules_text(problem.constraints, no_side)));
  }
}

bool Estimator::awaits_pin_placer() const {
  return !problem_.places_pins && !netlist_.loose_terminals().empty() &&
         netlist_.loose_pads().empty();
}

void Estimator::assign_pins(Layout& layout, Worker& worker) const {
  quick_pins_.assign(layout);
  pads_.assign(layout);
  worker.work += quick_pins_.work() + pads_.work();
}

Layout Estimator::place_cells_around(std::vector<PlacedBlock> macros, Worker& worker,
                                     Start start) const {
  Layout heap = netlist_.start(netlist_.coarsest(), std::move(macros));
  scatter_clusters(problem_, netlist_, estimating.scatter, heap, worker.random);
  const auto shake = [&](Layout& layout, double share) {
    if (start == Start::usual) return;
    const RealPoint side = to_real(problem_.frame.high() - problem_.frame.low());
    const Vector2 way = to_vector2({share * side.x * worker.random.signed_unit(),
                                    share * side.y * worker.random.signed_unit()});
    for (Vector2& at : std::span(layout.at).subspan(netlist_[layout.level].first_cluster))
      at = at + way;
  };
  shake(heap, estimating.heap_shake);
  const int travel = has_layers() ? estimating.travel_iterations : 0;
  if (awaits_pin_placer()) {
    Layout rough = spread(problem_, netlist_, heap,
                          {.terminals_float = true,
                           .growth = estimating.rough_growth,
                           .overflow = estimating.rough_overflow,
                           .travel_iterations = travel},
                          worker);
    shake(rough, estimating.pin_shake);
    quick_pins_.assign(rough, PinChoice::first_come);
    worker.work += quick_pins_.work() / 4;
    for (const TerminalId terminal : netlist_.loose_terminals())
      heap.at[netlist_.point_of(terminal)] = rough.at[netlist_.point_of(terminal)];
  }
  return global_place(problem_, std::move(heap),
                      {.growth = estimating.cold_growth, .travel_iterations = travel}, worker);
}

Layout Estimator::place_cells_typically(const std::vector<PlacedBlock>& macros,
                                        Worker& worker) const {
  std::vector<std::pair<double, Layout>> runs;
  for (int run = 0; run < (has_layers() ? estimating.typical_runs : 1); ++run) {
    Layout layout = place_cells_around(macros, worker);
    const double wire = routed(layout, {}, worker).wire;
    runs.emplace_back(wire, std::move(layout));
  }
  std::ranges::stable_sort(runs, {}, &std::pair<double, Layout>::first);
  return std::move(runs[runs.size() / 2].second);
}

Layout Estimator::global_place(const Problem& problem, Layout layout, const SpreadOptions& options,
                               Worker& worker, const IterationHook& hook) const {
  if (netlist_.loose_points().empty() || (awaits_pin_placer() && !options.macros_move))
    return spread(problem, netlist_, std::move(layout), options, worker, hook);

  SpreadOptions with_pins = options;
  with_pins.terminals_float = layout.density_weight == 0;
  layout = spread(problem, netlist_, std::move(layout), with_pins, worker,
                  [&](NesterovPlacer& nesterov) {
                    if (nesterov.iteration() % estimating.pin_interval == 0 &&
                        nesterov.overflow() < estimating.pin_overflow) {
                      Layout now = nesterov.layout();
                      assign_pins(now, worker);
                      nesterov.move_terminals(now);
                    }
                    if (hook) hook(nesterov);
                  });
  assign_pins(layout, worker);
  return layout;
}

Layout Estimator::descend(Layout layout, int level, const SpreadOptions& options,
                          Worker& worker) const {
  double settled_count = netlist_[layout.level].cluster_count();
  while (layout.level > level) {
    layout = netlist_.refined(layout);
    const double count = netlist_[layout.level].cluster_count();
    const bool is_last = layout.level == level;
    if (!is_last && (count < estimating.level_step * settled_count ||
                     count * estimating.level_step > netlist_[level].cluster_count()))
      continue;
    SpreadOptions own = options;
    if (!is_last) own.overflow = estimating.passing_overflow;
    layout = global_place(problem_, std::move(layout), own, worker);
    settled_count = count;
  }
  return layout;
}

TimingEstimate Estimator::timed(const Layout& layout, Detail detail, Worker& worker) const {
  const float sink_length = layout.level > 0 ? sink_length_of(problem_, netlist_) : 0;
  worker.work += problem_.timer->work();
  return problem_.timer->analyze(
      {netlist_.pin_places(layout), sink_length, Buffering::to_come, /*awaits_clock_trees=*/true},
      detail);
}

std::vector<float> Estimator::slack_weights(const Layout& layout, Worker& worker) const {
  if (problem_.timer == nullptr || problem_.design.nets.empty()) return {};
  TimingEstimate timing = timed(layout, Detail::nets, worker);
  std::vector<float> order = timing.net_slacks;
  const auto last = order.begin() +
                    static_cast<int>(estimating.critical_share * static_cast<double>(order.size()));
  std::ranges::nth_element(order, last);
  const float worst = std::ranges::min(order);
  const float enough = std::min(*last, 0.0F);
  if (worst >= enough) return {};
  for (float& slack : timing.net_slacks)
    slack = 1 + estimating.critical_weight * std::max(0.0F, (enough - slack) / (enough - worst));
  return netlist_.weights_at(layout.level, timing.net_slacks);
}

void Estimator::weigh_by_slack(NesterovPlacer& nesterov, Worker& worker) const {
  const std::vector<float> weights = slack_weights(nesterov.layout(), worker);
  if (!weights.empty()) nesterov.weigh_nets(weights);
}

Layout Estimator::swell(Layout layout, int rounds, Worker& worker) const {
  if (!has_layers() || problem_.design.cells.empty()) return layout;
  const CellSwelling cells(problem_, netlist_, supply_, layout);
  Layout next = layout;
  const auto spread_again = [&](SpreadOptions options) {
    options.growth = estimating.swelling_growth;
    next.density_weight = layout.density_weight;
    next = global_place(problem_, std::move(next), options, worker);
  };
  int round = 0;
  for (; round < rounds && !worker.budget.expired(); ++round) {
    spread_again({.overflow = estimating.swelling_overflow});
    worker.work += cells.work();
    if (!cells.swell(next)) break;
  }
  if (round == 0) return layout;
  spread_again({});
  // Half a run leaves cells on top of each other.
  return std::move(worker.budget.expired() ? layout : next);
}

Layout Estimator::pull_by_slack(Layout layout, Worker& worker) const {
  const std::vector<float> weights = slack_weights(layout, worker);
  Layout next =
      global_place(problem_, layout,
                   {.restart_share = estimating.last_restart, .overflow = estimating.last_overflow},
                   worker, [&](NesterovPlacer& nesterov) {
                     if (nesterov.iteration() == 1 && !weights.empty())
                       nesterov.weigh_nets(weights);
                   });
  return std::move(worker.budget.expired() ? layout : next);
}

RoutingEstimate Estimator::routing_of(const Layout& layout, Detours detours) const {
  const Level& level = netlist_[layout.level];
  Router router(supply_, hull(problem_.design.chip->floor.die, problem_.frame), layout.macros,
                std::max(estimating.fewest_routing_bins,
                         std::min(level.cluster_count() / estimating.clusters_per_routing_bin,
                                  netlist_[0].cluster_count() / 4.0)));
  const auto spacing = static_cast<float>(1 / std::sqrt(netlist_.cell_density()));
  for (int index = 0; const CellCluster& cluster : level.clusters) {
    const float stretch = spacing * std::sqrt(layout.swelling_of(index));
    router.add_cells(layout.at[level.first_cluster + index++], stretch * std::sqrt(cluster.area),
                     stretch * cluster.inner_length);
  }
  std::vector<Vector2> pins;
  for (int net = 0; net < level.nets.size(); ++net) {
    pins.clear();
    for (const int point : level.nets[net]) pins.push_back(layout.at[point]);
    router.add_net(pins, level.nets.counts[net]);
  }
  return std::move(router).route(detours, problem_.cutoff);
}

Evaluation Estimator::routed(const Layout& layout, const Evaluation& known, Worker& worker,
                             Detours detours) const {
  const Level& level = netlist_[layout.level];
  if (!has_layers()) return {.wire = level.hpwl(layout.at)};
  // What the nets' weights ask for, beyond the wire that they take.
  double weighted_length = 0;
  for (int net = 0; net < level.nets.size(); ++net) {
    const double extra = level.nets.weights[net] * netlist_.weight_unit() - level.nets.counts[net];
    if (extra == 0) continue;
    Bounds bounds;
    for (const int point : level.nets[net]) bounds.add(to_real(layout.at[point]));
    weighted_length += extra * bounds.half_perimeter();
  }
  const RoutingEstimate routing = routing_of(layout, detours);
  worker.work += routing.work;
  Evaluation result = evaluation_of(routing);
  // Even with no nets, the other terms must tell arrangements apart.
  ++result.wire;
  CellHeap heap;
  for (int point = level.first_cluster; const CellCluster& cluster : level.clusters)
    heap.add(to_real(layout.at[point++]), cluster.area);
  result.crowding += tearing_cost(problem_, layout.macros, heap);
  result.net_weights = weighted_length;
  result.macro_penalty = known.macro_penalty;
  result.timing_cost = known.timing_cost;
  return result;
}

double Estimator::timing_cost(const Layout& layout, Worker& worker) const {
  return problem_.timer != nullptr
             ? timing_cost_of(*problem_.timer, timed(layout, Detail::totals, worker))
             : 0;
}

Placement Estimator::finish(Layout layout, Worker& worker) const {
  if (has_layers()) {
    layout = swell(std::move(layout), estimating.coarse_swelling_rounds, worker);
    layout = descend(std::move(layout), netlist_.level_near(estimating.fine_swelling_clusters), {},
                     worker);
    layout = swell(std::move(layout), estimating.fine_swelling_rounds, worker);
  }
  layout = descend(std::move(layout), 0, {}, worker);
  if (has_layers() && !worker.budget.expired()) layout = pull_by_slack(std::move(layout), worker);
  Placement placement = placement_of(layout);
  // The cells of regions are put on sites later, and cells that have not spread would take long.
  if (has_layers() && problem_.constraints.cell_regions.empty() && !worker.budget.expired())
    evict_cells_from_macros(problem_, placement);
  return placement;
}

Placement Estimator::placement_of(Layout layout) const {
  Placement placement = netlist_.placement_of(layout);
  if (problem_.given != nullptr) placement.terminals = problem_.given->terminals;
  for (std::size_t index = 0; const PlacedBlock& pad : pads_.assign(layout))
    placement.cells[netlist_.loose_pads()[index++]] = pad;
  if (netlist_.loose_terminals().empty()) return placement;
  placement.terminals.resize(problem_.design.terminals.size());
  const std::vector<PlacedTerminal> places =
      problem_.places_pins
          ? PinAssigner(problem_, netlist_, pin_weights_, estimating.final_pin_resolution)
                .assign(layout)
          : std::vector<PlacedTerminal>();
  for (std::size_t pin = 0; const TerminalId terminal : netlist_.loose_terminals())
    placement.terminals[terminal] =
        problem_.places_pins ? places[pin++]
                             : PlacedTerminal{to_real(layout.at[netlist_.point_of(terminal)])};
  return placement;
}

Placement with_estimated_cells(const Problem& problem, const Placement& macros) {
  Problem given = problem;
  Placement known = macros;
  // Pins that were only estimated for another placement are estimated again.
  for (std::optional<PlacedTerminal>& terminal : known.terminals) {
    if (terminal && !terminal->layer) terminal.reset();
  }
  given.given = &known;
  const Estimator estimator(given);
  Budget budget = problem.cutoff.deadline ? Budget::until(*problem.cutoff.deadline, 1, 1)
                                          : Budget::of_work(1, 1, 1);
  budget.stop_on(problem.cutoff.stop);
  Worker worker(budget, 1);
  return estimator.finish(estimator.place_cells_typically(macros.blocks, worker), worker);
}

}  // namespace quoin
