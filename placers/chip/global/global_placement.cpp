#include "placers/chip/global/global_placement.hpp"

#include <numeric>
#include <tuple>
#include <utility>

#include "placers/chip/global/forces.hpp"
#include "placers/common/parallel.hpp"
#include "placers/common/shapes.hpp"
namespace quoin {
namespace {

/// Square bins, about one for each free node.
BinGrid grid_for(const Rect& frame, const NodeNetlist& netlist) {
  const double bins = std::clamp<double>(
      1.5 *
          static_cast<double>(std::ranges::count(netlist.nodes, true, &NodeNetlist::Node::movable)),
      64 * 64, 200 * 200);
  const double aspect =
      static_cast<double>(frame.width() + 1) / static_cast<double>(frame.height() + 1);
  return {frame, static_cast<int>(std::clamp(std::sqrt(bins * aspect), 4.0, 1000.0)),
          static_cast<int>(std::clamp(std::sqrt(bins / aspect), 4.0, 1000.0))};
}

class Spreader {
 public:
  Spreader(const Problem& problem, NodeNetlist& netlist)
      : netlist_(netlist),
        grid_(grid_for(problem.frame, netlist)),
        wires_(netlist, grid_),
        density_(grid_),
        real_count_(static_cast<int>(netlist.nodes.size())) {
    for (const Keepout& keepout : problem.limits.keepouts) {
      if (keepout.binds.empty())
        density_.add_obstacle(to_real(keepout.box.low()), to_real(keepout.box.high()));
    }
    // These leave macros alone, so they can count only once no macro moves.
    if (problem.design.chip && std::ranges::none_of(std::span(netlist.nodes).first(problem.size()),
                                                    &NodeNetlist::Node::movable)) {
      for (const auto& [box, open_share] : problem.design.chip->floor.cell_blockages)
        density_.add_obstacle(to_real(box.low()), to_real(box.high()), 1 - open_share);
    }
    for (int index = 0; index < real_count_; ++index) add_node(problem, index);
    pin_weights_.resize(real_count_);
    for (int net = 0; net < netlist.net_count(); ++net) {
      for (const NodeNetlist::Pin& pin : netlist.pins_of(net))
        pin_weights_[pin.node] += netlist.weight_of(net);
    }
  }

  double run(Start start, const Budget& budget, Random& random) {
    if (movable_area_ == 0) return 0;
    add_fillers(start, random);
    std::vector<Vector2> settled = at_;
    std::vector<Vector2> last_at = at_;
    std::vector<Vector2> last_gradient;
    double momentum = 1;
    double least_overflow = 1;
    int last_gain = 0;
    // Large blocks hardly overlap, so most of what may be left falls to the small nodes.
    double small_area = 0;
    for (const Vector2 size : std::span(sizes_).first(real_count_))
      small_area += size.x * size.y < 16 ? size.x * size.y : 0;
    const double wanted_overflow = std::lerp(0.02, 0.13, small_area / movable_area_);
    int iteration = 0;
    for (; iteration < 600 && !budget.expired(); ++iteration) {
      evaluate();
      if (iteration == 0) charge_ = force_ratio() * (start == Start::unplaced ? 0.05F : 0.04F);
      if (overflow_ < 0.98 * least_overflow)
        std::tie(least_overflow, last_gain) = std::pair(overflow_, iteration);
      // More charge would only scramble a placement that has stopped spreading.
      const bool has_stalled = overflow_ < 0.3 && iteration > last_gain + 30;
      if (iteration >= 50 && (overflow_ < wanted_overflow || has_stalled)) break;
      if (iteration < 50) least_overflow = 1;
      std::vector<Vector2> gradient = combined_gradient();
      const float step =
          iteration == 0
              ? 0.01F
              : std::min(distance(at_, last_at) / (distance(gradient, last_gradient) + 1e-20F),
                         100.0F);
      const double next_momentum = (1 + std::sqrt(4 * momentum * momentum + 1)) / 2;
      const auto overshoot =
          static_cast<float>((std::exchange(momentum, next_momentum) - 1) / next_momentum);
      last_at = at_;
      for (std::size_t node = 0; node < at_.size(); ++node) {
        for (const Axis axis : both_axes) {
          const auto confined = [&](float x) {
            return std::max(lowest_[node][axis], std::min(x, highest_[node][axis]));
          };
          const float next = confined(at_[node][axis] - step * gradient[node][axis]);
          at_[node][axis] =
              confined(next + overshoot * (next - std::exchange(settled[node][axis], next)));
        }
      }
      last_gradient = std::move(gradient);
      charge_ *= 1.05F;
    }
    for (int node = 0; node < real_count_; ++node) {
      if (netlist_.nodes[node].movable)
        netlist_.nodes[node].center = grid_.origin + RealPoint{at_[node].x / grid_.per_unit.x,
                                                               at_[node].y / grid_.per_unit.y};
    }
    return iteration *
           (30e-9 * static_cast<double>(netlist_.wires.pins().size()) +
            80e-9 * static_cast<double>(at_.size()) + 0.4e-9 * std::pow(grid_.size(), 1.5));
  }

 private:
  Vector2 scaled(RealPoint length) const {
    return {static_cast<float>(length.x * grid_.per_unit.x),
            static_cast<float>(length.y * grid_.per_unit.y)};
  }

  void add_node(const Problem& problem, int index) {
    const auto& [center, size, movable] = netlist_.nodes[index];
    const RealPoint half{size.x / 2, size.y / 2};
    RealPoint low = to_real(problem.frame.low()) + half;
    RealPoint high = to_real(problem.frame.high()) - half;
    if (index < problem.size() && problem.limits.blocks[index].is_confined()) {
      const Orient orient =
          netlist_.orients[index].value_or(problem.limits.blocks[index].orients[0]);
      const Rect box = Rect::at({}, oriented(problem.design.blocks[index].size, orient));
      const Rect range = problem.corner_range(index, {box, orient});
      low = to_real(range.low()) + box.center();
      high = to_real(range.high()) + box.center();
    }
    if (!movable) density_.add_obstacle(center - half, center + half);
    at_.push_back(scaled(center - grid_.origin));
    sizes_.push_back(movable ? scaled(size) : Vector2{});
    lowest_.push_back(movable ? scaled(low - grid_.origin) : at_.back());
    highest_.push_back(movable ? scaled(high - grid_.origin) : at_.back());
    movable_area_ += sizes_.back().x * sizes_.back().y;
  }

  /// Fillers start in the room that is left: anywhere, unless the nodes are already spread.
  void add_fillers(Start start, Random& random) {
    const double spare =
        std::accumulate(density_.room().begin(), density_.room().end(), 0.0) - movable_area_;
    DensityForce taken = density_;
    for (const auto& [center, size, movable] : netlist_.nodes) {
      if (movable && start == Start::spread)
        taken.add_obstacle(center - RealPoint{size.x / 2, size.y / 2},
                           center + RealPoint{size.x / 2, size.y / 2});
    }
    std::vector<double> room_before(grid_.size());
    // Chinks between nodes hardly count: a filler would be trapped there.
    std::transform_inclusive_scan(
        taken.room().begin(), taken.room().end(), room_before.begin(), std::plus(),
        [](double room) { return std::pow(room, 6); }, 0.0);
    const int count = static_cast<int>(spare);
    for (int filler = 0; filler < count; ++filler) {
      const double share = (filler + random.unit()) / count;
      const auto [row, column] = std::div(
          static_cast<int>(std::ranges::lower_bound(room_before, share * room_before.back()) -
                           room_before.begin()),
          grid_.columns);
      at_.push_back(
          {static_cast<float>(column + random.unit()), static_cast<float>(row + random.unit())});
      sizes_.push_back({1, 1});
      lowest_.push_back({0.5F, 0.5F});
      highest_.push_back(
          {static_cast<float>(grid_.columns - 0.5), static_cast<float>(grid_.rows - 0.5)});
    }
    pin_weights_.resize(at_.size());
    wire_gradient_.resize(at_.size());
    density_gradient_.resize(at_.size());
  }

  void evaluate() {
    overflow_ = density_.evaluate(at_, sizes_, real_count_, density_gradient_) / movable_area_;
    // Wires are seen ever more sharply as the nodes part.
    smoothing_ = static_cast<float>(0.5 * std::pow(10, 1.8 * std::min(overflow_, 1.0)));
    wires_.evaluate(at_, smoothing_, wire_gradient_);
  }

  float force_ratio() const {
    double wires = 1e-6;
    double density = 1e-6;
    for (int node = 0; node < real_count_; ++node) {
      if (!netlist_.nodes[node].movable) continue;
      wires += std::abs(wire_gradient_[node].x) + std::abs(wire_gradient_[node].y);
      density += std::abs(density_gradient_[node].x) + std::abs(density_gradient_[node].y);
    }
    return static_cast<float>(wires / density);
  }

  /// Divided by an estimate of each node's stiffness, so that one step length suits all.
  std::vector<Vector2> combined_gradient() const {
    std::vector<Vector2> gradient(at_.size());
    for (std::size_t node = 0; node < at_.size(); ++node) {
      if (lowest_[node] == highest_[node]) continue;
      const float stiffness = 0.5F * pin_weights_[node] / smoothing_ +
                              charge_ * sizes_[node].x * sizes_[node].y + 1e-20F;
      for (const Axis axis : both_axes)
        gradient[node][axis] =
            (wire_gradient_[node][axis] + charge_ * density_gradient_[node][axis]) / stiffness;
    }
    return gradient;
  }

  static float distance(const std::vector<Vector2>& a, const std::vector<Vector2>& b) {
    double sum = 0;
    for (std::size_t node = 0; node < a.size(); ++node) {
      const Vector2 way = a[node] - b[node];
      sum += way.x * way.x + way.y * way.y;
    }
    return static_cast<float>(std::sqrt(sum));
  }

  NodeNetlist& netlist_;
  BinGrid grid_;
  WireForce wires_;
  DensityForce density_;
  int real_count_;
  double movable_area_ = 0;
  /// The netlist's nodes and then the fillers, in bins.
  std::vector<Vector2> at_, sizes_, lowest_, highest_, wire_gradient_, density_gradient_;
  std::vector<float> pin_weights_;
  float charge_ = 0;
  float smoothing_ = 1;
  double overflow_ = 1;
};

}  // namespace

double spread(const Problem& problem, NodeNetlist& netlist, Start start, const Budget& budget,
              Random& random) {
  if (start == Start::unplaced) {
    // The scatter keeps equal nodes from moving as one, and makes each start different.
    const RealPoint side = to_real(problem.frame.high() - problem.frame.low());
    const auto scatter = [&](double share) {
      for (NodeNetlist::Node& node : netlist.nodes) {
        if (node.movable)
          node.center = node.center + RealPoint{share * side.x * random.signed_unit(),
                                                share * side.y * random.signed_unit()};
      }
    };
    for (NodeNetlist::Node& node : netlist.nodes)
      node.center = node.movable ? problem.frame.center() : node.center;
    scatter(0.4);
    place_quadratically(netlist, 1e-3);
    scatter(0.005);
  }
  return Spreader(problem, netlist).run(start, budget, random);
}

Placement centered_blocks(const Problem& problem) {
  const Shapes shapes(problem);
  Placement placement;
  for (int block = 0; block < problem.size(); ++block) {
    PlacedBlock placed = shapes.placed(block, shapes.first_pose(block), {});
    for (int other = 1;
         other < shapes.orients(block).size() && problem.corner_range(block, placed).is_inverted();
         ++other) {
      placed = shapes.placed(block,
                             shapes.pose(block, shapes.orients(block)[other], placed.shape()), {});
    }
    const Rect range = problem.corner_range(block, placed);
    placement.blocks.push_back(
        {Rect::at({(range.left + range.right) / 2, (range.bottom + range.top) / 2},
                  placed.box.size()),
         placed.orient});
  }
  return placement;
}

Placement analytical_start(const Problem& problem, Budget budget) {
  const Placement centered = centered_blocks(problem);
  NodeNetlist netlist(problem, centered);
  netlist.set_blocks(problem, centered, true);
  // Where the largest blocks end up is luck, so the best of a few starts is taken.
  std::vector<NodeNetlist> starts(3 * budget.lanes(), netlist);
  const std::uint64_t seed = budget.next_seed();
  for_each_in_parallel(static_cast<int>(starts.size()), [&](int start) {
    Random random(seed + start);
    spread(problem, starts[start], Start::unplaced, budget, random);
    if (start > 0 && budget.expired())
      starts[start].nodes.clear();  // unfinished, and so unfairly short
  });
  std::erase_if(starts, [](const NodeNetlist& start) { return start.nodes.empty(); });
  return std::ranges::min_element(starts, {}, &NodeNetlist::hpwl)->blocks_at_nodes(centered);
}

}  // namespace quoin
