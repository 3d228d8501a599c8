#include "flows/run/partition_plans.hpp"

#include "constraints/feasibility/conflicts.hpp"
#include "floorplan/support/names.hpp"
#include "flows/power/grid_planner.hpp"
#include "parsers/lefdef/def_circuit.hpp"
#include "placers/chip/partitions/block_level.hpp"
#include "placers/chip/partitions/levels.hpp"
#include "placers/chip/routing/track_supply.hpp"
#include "placers/policy/auto.hpp"
#include "placers/policy/placer.hpp"

namespace quoin {
namespace {

struct PlanStyle {
  /// Width over height, as far as a partition's macros allow.
  double aspect;
  /// The share of the pins of the largest port list that a channel has tracks for. With 0 it is as
  /// narrow as may be.
  double pin_share;
  /// Whether rows are left along the edges that have I/O pins, for their buffers.
  bool spares_pin_edges = true;

  /// Such a style is for a core with no room to spare, so its partitions are fuller too.
  bool is_tight() const { return pin_share == 0; }
};

struct PlanningParameters {
  /// In the order in which they are tried.
  std::array<PlanStyle, 9> styles{{{1, 0.1},
                                   {1.7, 0.1},
                                   {0.6, 0.1},
                                   {0.6, 0},
                                   {1.7, 0},
                                   {1, 0},
                                   {0.6, 0, false},
                                   {1.7, 0, false},
                                   {3, 0, false}}};
  /// Of the flow's cell density: how full partitions are. The rest is for buffers.
  double density_share = 0.85;
  double tight_density_share = 0.9;
  /// Of `--time`, and in steps of `--effort`.
  double time_share = 0.25;
  int less_effort = 2;
  /// Nominal seconds for each block, to see whether a style's shapes fit at all.
  double packing_work = 0.002;
  double packing_time_share = 0.01;
  /// Beyond this, a core no longer grows to make room for channels.
  double most_growth = 3;
  /// On the share of wire that overflows. A router can no longer trade room between the levels.
  double overflow_price = 50;
};
constexpr PlanningParameters planning;

BlockLevel block_level_of(const Request& request, const Result& result, double density_share) {
  return block_level(
      problem_of(request.search, result), result.partitions, result.partition_rules,
      request.floor.utilization ? std::optional(*request.floor.utilization / 100) : std::nullopt,
      density_share);
}

/// Left, bottom, right or top, from 0.
int nearest_side(const Rect& box, RealPoint at) {
  const RealPoint low = at - to_real(box.low());
  const RealPoint high = to_real(box.high()) - at;
  const std::array depths{low.x, low.y, high.x, high.y};
  return static_cast<int>(std::ranges::min_element(depths) - depths.begin());
}

class Planner {
 public:
  Planner(const Request& request, const Result& result, const std::vector<bool>* clock_nets,
          const Observer& observer, Communicator& ranks)
      : request_(request),
        result_(result),
        chip_(problem_of(request.search, result)),
        soft_(block_level_of(request, result, planning.density_share)),
        tight_(block_level_of(request, result, planning.tight_density_share)),
        observer_(observer),
        ranks_(ranks) {
    chip_.clock_nets = clock_nets;
    const int effort = request.search.effort.value_or(default_effort);
    wanted_ =
        std::clamp(effort - planning.less_effort, 1, static_cast<int>(planning.styles.size()));
    request_.search.candidates = 1;
    request_.search.effort = std::max(1, effort - planning.less_effort);
  }

  std::vector<PartitionPlan> run() {
    std::vector<PartitionPlan> plans;
    PartitionPlan failure;
    for (const PlanStyle& style : planning.styles) {
      // What is cramped is only for a floor that has no other way.
      const bool has_way = !plans.empty() || may_grow_floor(request_.floor, result_);
      if (has_way && (!style.spares_pin_edges || (style.is_tight() && plans.empty()))) break;
      PartitionPlan plan = as_macros(style);
      const bool is_new = std::ranges::count(plans, plan.boxes, &PartitionPlan::boxes) == 0;
      if (plan.verdict.legal() && is_new)
        plans.push_back(std::move(plan));
      else
        failure = std::move(plan);
      // Ranks must all make the same searches.
      if (std::ssize(plans) == wanted_ ||
          (!plans.empty() && ranks_.size() == 1 && result_.cutoff.is_reached()))
        break;
    }
    if (!plans.empty()) return plans;
    return {may_grow_floor(request_.floor, result_) ? failure : as_soft_blocks()};
  }

 private:
  Placement searched(const Problem& problem) const {
    const auto show = [&](const Progress& /*progress*/) {
      if (observer_.progress) observer_.progress({0, "placing partitions"});
    };
    SearchOptions options = request_.search;
    if (const std::optional<Clock::time_point>& end = result_.cutoff.deadline)
      options.seconds = planning.time_share *
                        std::max(0.0, std::chrono::duration<double>(*end - Clock::now()).count()) /
                        wanted_;
    return search(options, problem, {{}, show, observer_.stop}, ranks_, Clock::now())
        .outcomes[0]
        .placement;
  }

  /// With no regard to wires. Where even that fails, a search would fail too, and far more slowly.
  Placement packed(const Problem& problem) const {
    const Design bare{.units = problem.design.units,
                      .blocks = problem.design.blocks,
                      .chip = problem.design.chip};
    double work = planning.packing_work * problem.size();
    if (request_.search.seconds)
      work = std::min(work, planning.packing_time_share * *request_.search.seconds);
    return place_auto({bare, problem.constraints, Objective::area}, Budget::of_work(work, 1, 1))
        .placement;
  }

  PartitionPlan plan_from(const Problem& problem, const Placement& placement, std::size_t first,
                          Coord channel) const {
    const auto boxes = std::span(placement.blocks).subspan(first, result_.partitions.size());
    PartitionPlan plan{{boxes.begin(), boxes.end()},
                       channel,
                       check(problem.design, problem.constraints, {placement.blocks})};
    for (auto* findings : {&plan.verdict.violations, &plan.verdict.warnings}) {
      for (Violation& finding : *findings) finding.blocks.clear();
    }
    return plan;
  }

  /// They pack more densely, but with no channels.
  PartitionPlan as_soft_blocks() const {
    Problem problem(soft_.design, soft_.constraints, Objective::wirelength);
    problem.device = request_.search.device;
    return plan_from(problem, searched(problem), 0, 0);
  }

  /// One that the highest straps of both supplies run along, wherever it lies.
  Coord powered_channel() const {
    const Chip& chip = *chip_.design.chip;
    Coord width = 2 * partition_halo(chip_);
    if (has_own_straps(chip)) {
      const StrapRule highest = std::ranges::max(chip.power->core.straps, {}, &StrapRule::layer);
      width = std::max(width,
                       highest.pitch + 2 * (chip.power->row_halo.height + chip.floor.row_height));
    }
    return width;
  }

  /// Straps cross one at the left or right whatever its width, so that may be narrower.
  Margins pin_edge_channels() const {
    const Rect& die = chip_.design.chip->floor.die;
    std::array<bool, 4> has_pins{};
    for (const Terminal& terminal : chip_.design.terminals) {
      if (terminal.is_supply) continue;
      for (int side = 0; const Sides edge : {left_side, bottom_side, right_side, top_side}) {
        has_pins[side] =
            has_pins[side] || (terminal.position ? nearest_side(die, *terminal.position) == side
                                                 : !is_closed_to_pins(edge));
        ++side;
      }
    }
    const auto width = [&](int side) {
      return has_pins[side] ? powered_channel() / (side % 2 == 0 ? 2 : 1) : 0;
    };
    return {width(0), width(1), width(2), width(3)};
  }

  bool is_closed_to_pins(Sides edge) const {
    const Axis along = EdgeSpan{edge}.along();
    return std::ranges::any_of(chip_.constraints.pin_rules, [&](const PinRule& rule) {
      return rule.terminals.empty() && rule.span.contains(edge, chip_.frame.low()[along]) &&
             rule.span.contains(edge, chip_.frame.high()[along]);
    });
  }

  Coord channel_of(const PlanStyle& style) const {
    if (style.is_tight()) return partition_halo(chip_);
    std::size_t most_pins = 0;
    for (const Partition& partition : result_.partitions)
      most_pins = std::max(most_pins, partition.pins.size());
    const double tracks = TrackSupply(chip_).open_tracks();
    const double for_pins =
        tracks > 0 ? style.pin_share * static_cast<double>(most_pins) / tracks : 0;
    return Lattice(chip_.design.grid())
        .at_or_above(std::max<Coord>(powered_channel() / 2, std::llround(for_pins)));
  }

  /// Lets the partitions' halos, and nothing else, reach out of the core.
  void widen_frame(Coord halo, const Rect& room, LevelCircuit& level) const {
    const PlacementBounds limits = limits_of(level.design, level.constraints);
    if (std::ranges::any_of(limits.blocks, &BlockBounds::sides) ||
        level.constraints.min_channel > 0)
      return;
    const int first = level.design.block_count() - static_cast<int>(result_.partitions.size());
    for (int block = 0; block < level.design.block_count(); ++block) {
      const Rect inside = block < first ? grown(chip_.frame, -limits.blocks[block].halo) : room;
      if (!limits.blocks[block].is_pinned())
        level.constraints.rules.push_back({Region{{inside}}, {block}});
    }
    level.constraints.outline = grown(chip_.frame, halo);
  }

  /// A rule that places a partition means its own edge, and not a channel's.
  Rule channel_rule(Coord halo) const {
    Rule rule{Halo{Margins{} + halo, Margins{}}};
    for (int index = 0; index < std::ssize(result_.partitions); ++index) {
      if (std::ranges::none_of(result_.partition_rules, [&](const Rule& given) {
            return is_one_of(given.name(), Boundary::name, Cluster::name, Fixed::name,
                             Range::name) &&
                   std::ranges::count(given.blocks, index) > 0;
          }))
        rule.blocks.push_back(index);
    }
    return rule;
  }

  /// Among the other macros and the glue, by the search for any chip.
  PartitionPlan as_macros(const PlanStyle& style) const try {
    std::vector<Partition> partitions = result_.partitions;
    const PlacementBounds limits = limits_of(soft_.design, soft_.constraints);
    const std::vector<int> leaders = shape_leaders(partitions, result_.partition_rules);
    const Coord channel = channel_of(style);
    const Lattice grid(chip_.design.grid());
    // Moving onto the rows may take half of one.
    const Coord halo = grid.at_or_above(channel + chip_.design.chip->floor.row_height / 2);
    // OpenROAD takes the box around the rows for the core, so some must pass each partition.
    const Coord spare = powered_channel();
    const Rect room =
        style.spares_pin_edges ? grown(chip_.frame, -pin_edge_channels()) : chip_.frame;
    const Size most{std::min(room.width(), chip_.frame.width() - spare),
                    std::min(room.height(), chip_.frame.height() - spare)};
    for (std::size_t index = 0; index < partitions.size(); ++index) {
      Size size = (style.is_tight() ? tight_ : soft_).shapes[index].near(style.aspect, most);
      size = {grid.at_or_below(size.width), grid.at_or_below(size.height)};
      for (std::size_t other = 0; other < partitions.size(); ++other) {
        if (leaders[other] == leaders[index]) size = limits.blocks[other].shape.value_or(size);
      }
      partitions[index].box = Rect::at({}, size);
    }

    std::vector<Rule> rules = result_.partition_rules;
    rules.push_back(channel_rule(halo));
    LevelCircuit level =
        level_above(chip_, result_.placement(), partitions, *result_.top_netlist, rules);
    widen_frame(halo, room, level);
    // A plan must not count on a turn, which the search for the macros takes as a last resort.
    level.constraints.rotate =
        level.constraints.rotate &&
        std::ranges::any_of(chip_.limits.blocks, [](const BlockBounds& macro) {
          return macro.orients.with_turn(false).empty();
        });
    // Partitions bring their own power, and the other macros are placed again.
    const auto unpowered = std::make_shared<Chip>(*level.design.chip);
    unpowered->power.reset();
    level.design.chip = unpowered;
    Problem problem = level.problem(chip_);
    problem.places_pins = false;
    // Each plan is routed in earnest later, so the maze router gets no time here.
    problem.cutoff.deadline = Clock::time_point();
    const std::size_t first = level.design.blocks.size() - partitions.size();
    if (!problem.limits.relative_constraints.empty())
      return plan_from(problem, searched(problem), first, channel);
    refuse_conflicts(problem.design, problem.constraints);
    PartitionPlan packing = plan_from(problem, packed(problem), first, channel);
    if (packing.verdict.legal() ? ranks_.size() == 1 && result_.cutoff.is_reached()
                                : may_grow_floor(request_.floor, result_))
      return packing;
    PartitionPlan plan = plan_from(problem, searched(problem), first, channel);
    return plan.verdict.legal() || !packing.verdict.legal() ? plan : packing;
  } catch (const Infeasible& proof) {
    // That holds only for these shapes.
    return {.verdict = {{{.kind = "outline", .message = proof.cause()}}}};
  }

  Request request_;
  const Result& result_;
  Problem chip_;
  BlockLevel soft_;
  BlockLevel tight_;
  const Observer& observer_;
  Communicator& ranks_;
  int wanted_ = 1;
};

}  // namespace

bool may_grow_floor(const FloorOptions& options, const Result& result) {
  return result.def && result.def->new_floor && !options.die && options.die_corners.empty() &&
         result.core_growth < planning.most_growth;
}

double growth_for_partitions(const Request& request, const Result& result) {
  if (!may_grow_floor(request.floor, result) || result.partitions.empty()) return 1;
  return core_shortage(block_level_of(request, result, planning.density_share),
                       partition_halo(problem_of(request.search, result)));
}

std::optional<PartitionPlan> earlier_plan(const Request& request, const Result& result) {
  if (!result.earlier || result.earlier->core != result.constraints.frame()) return std::nullopt;
  PartitionPlan plan{.channel = partition_halo(problem_of(request.search, result))};
  BlockLevel level = block_level(problem_of(request.search, result), result.partitions,
                                 result.partition_rules, std::nullopt, 1);
  for (std::size_t index = 0; const Partition& partition : result.partitions) {
    const auto box = result.earlier->partitions.find(partition.name);
    if (box == result.earlier->partitions.end() ||
        box->second.area() < level.design.blocks[index++].area())
      return std::nullopt;
    plan.boxes.push_back({box->second});
  }
  // Only the user's rules on partitions are in question, as their shapes were legal before.
  const Constraints rules{.outline = result.constraints.outline, .rules = result.partition_rules};
  level.design.blocks.resize(plan.boxes.size());
  for (std::size_t index = 0; Block & block : level.design.blocks)
    block = {block.name, plan.boxes[index++].box.size()};
  return check(level.design, rules, {plan.boxes}).legal() ? std::optional(plan) : std::nullopt;
}

std::vector<PartitionPlan> plan_partitions(const Request& request, const Result& result,
                                           const std::vector<bool>* clock_nets,
                                           const Observer& observer, Communicator& ranks) {
  Request automatic = request;
  automatic.search.placer = "auto";
  return Planner(automatic, result, clock_nets, observer, ranks).run();
}

std::tuple<std::size_t, std::ptrdiff_t, double> rank_of_plan(const SearchOptions& options,
                                                             const Result& result) {
  double cost = result.cost ? result.cost->total() : 0;
  if (const auto& routing = result.routing) {
    const double overflowing =
        routing->overflow * TrackSupply(problem_of(options, result)).gcell_side();
    cost *= 1 + planning.overflow_price * overflowing / (1 + routing->length);
  }
  const auto& [violations, warnings, waived] = result.verdict;
  return {violations.size() + (result.fits() ? 0 : most_overlaps_listed),
          std::ranges::count(warnings, "power", &Violation::kind) + std::ssize(waived), cost};
}

void follow_plan(const PartitionPlan& plan, Result& result) {
  fence_partitions(result.design, plan.boxes,
                   shape_leaders(result.partitions, result.partition_rules), plan.channel,
                   result.partitions, result.constraints);
}

}  // namespace quoin
