#include "placers/chip/routing/maze.hpp"

#include <queue>
#include <utility>

namespace quoin {
namespace {

struct MazeParameters {
  int rounds = Tuned("mazing.rounds", 30);
  /// Once prices are high enough for any detour, so many rounds without this gain end it.
  int least_rounds = Tuned("mazing.least_rounds", 8);
  int idle_rounds = Tuned("mazing.idle_rounds", 4);
  double least_gain = Tuned("mazing.least_gain", 0.01);
  /// In steps: what an edge with no room costs at first, and how that grows in each round.
  float first_overflow_price = Tuned("mazing.first_overflow_price", 1.5);
  float price_growth = Tuned("mazing.price_growth", 1.5);
  /// What an edge gains for good in each round in which it is overfull.
  float history_price = Tuned("mazing.history_price", 0.3);
  /// The search is drawn to its goal by this much more than the distance. Ways get a little longer,
  /// and are found much sooner.
  float greed = Tuned("mazing.greed", 1.2);
  /// Overflow that is left after so many visits to bins is taken to stay. A few long ways around
  /// macros search much of the grid, so the visits go by its bins if those allow more.
  std::int64_t visits_per_way = Tuned("mazing.visits_per_way", 300);
  std::int64_t visits_per_bin = Tuned("mazing.visits_per_bin", 200);
  std::int64_t least_visits = Tuned("mazing.least_visits", 3e5);
  std::int64_t most_visits = Tuned("mazing.most_visits", 1e8);
  double visit_work = Tuned("mazing.visit_work", 6e-8);
};
const MazeParameters mazing;

}  // namespace

Maze::Maze(RoutingEdges& along_x, RoutingEdges& along_y)
    : edges_{&along_x, &along_y},
      columns_(along_x.length),
      rows_(along_y.length),
      history_(2 * along_x.wires.size()),
      costs_(along_x.wires.size()),
      reached_in_(costs_.size()),
      came_from_(costs_.size()) {}

int Maze::edge_between(GridBin a, GridBin b) const {
  return a.y == b.y ? 2 * edges_[0]->at(a.y, std::min(a.x, b.x))
                    : 2 * edges_[1]->at(a.x, std::min(a.y, b.y)) + 1;
}

float Maze::excess_on(int edge) const {
  return set_of(edge).wires[edge / 2] - set_of(edge).capacity[edge / 2];
}

void Maze::add(std::span<const GridBin> corners, float wires) {
  Way& way = ways_.emplace_back(Way{corners.front(), corners.back(), wires});
  GridBin at = way.from;
  for (const GridBin corner : corners) {
    while (at != corner) {
      const GridBin next{at.x + std::clamp(corner.x - at.x, -1, 1),
                         at.y + std::clamp(corner.y - at.y, -1, 1)};
      way.edges.push_back(edge_between(at, next));
      at = next;
    }
  }
}

void Maze::lay(const Way& way, float wires) {
  for (const int edge : way.edges) {
    set_of(edge).wires[edge / 2] += wires;
    added_length_ += wires * set_of(edge).step;
  }
}

/// A* from one end to the other.
void Maze::reroute(Way& way, float overflow_price) {
  using Entry = std::pair<float, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  const auto index_of = [&](GridBin bin) { return bin.y * columns_ + bin.x; };
  const auto left_from = [&](GridBin bin) {
    return mazing.greed * (edges_[0]->step * static_cast<float>(std::abs(bin.x - way.to.x)) +
                           edges_[1]->step * static_cast<float>(std::abs(bin.y - way.to.y)));
  };
  const auto reach = [&](GridBin bin, GridBin from, float cost) {
    const int index = index_of(bin);
    if (std::abs(reached_in_[index]) == search_count_ &&
        (reached_in_[index] < 0 || costs_[index] <= cost))
      return;
    reached_in_[index] = search_count_;
    costs_[index] = cost;
    came_from_[index] = from;
    queue.emplace(cost + left_from(bin), index);
  };
  ++search_count_;
  for (reach(way.from, way.from, 0); queue.top().second != index_of(way.to);) {
    const int index = queue.top().second;
    queue.pop();
    if (std::exchange(reached_in_[index], -search_count_) < 0) continue;
    ++visit_count_;
    const GridBin bin{index % columns_, index / columns_};
    for (const GridBin step : {GridBin{1, 0}, GridBin{-1, 0}, GridBin{0, 1}, GridBin{0, -1}}) {
      const GridBin next = bin + step;
      if (next.x < 0 || next.y < 0 || next.x == columns_ || next.y == rows_) continue;
      const int edge = edge_between(bin, next);
      const float unfit_share = std::clamp(1 + excess_on(edge) / way.wires, 0.0F, 1.0F);
      reach(
          next, bin,
          costs_[index] + set_of(edge).step * (1 + history_[edge] + overflow_price * unfit_share));
    }
  }
  way.edges.clear();
  for (GridBin at = way.to; at != way.from; at = came_from_[index_of(at)])
    way.edges.push_back(edge_between(at, came_from_[index_of(at)]));
}

double Maze::negotiate(const Cutoff& cutoff) {
  const std::int64_t most_visits = std::clamp(std::max(mazing.visits_per_way * std::ssize(ways_),
                                                       mazing.visits_per_bin * std::ssize(costs_)),
                                              mazing.least_visits, mazing.most_visits);
  const auto is_overfull = [&](int edge) { return excess_on(edge) > 0; };
  float price = mazing.first_overflow_price;
  double least_excess = std::numeric_limits<double>::infinity();
  int last_gain = 0;
  for (int round = 0;
       round < std::clamp(last_gain + 1 + mazing.idle_rounds, mazing.least_rounds, mazing.rounds);
       ++round, price *= mazing.price_growth) {
    for (Way& way : ways_) {
      if (std::ranges::none_of(way.edges, is_overfull)) continue;
      if (visit_count_ > most_visits || cutoff.is_reached()) return added_length_;
      lay(way, -way.wires);
      reroute(way, price);
      lay(way, way.wires);
    }
    double excess = 0;
    for (int edge = 0; edge < std::ssize(history_); ++edge) {
      history_[edge] += is_overfull(edge) ? mazing.history_price : 0;
      excess += std::max(0.0F, excess_on(edge));
    }
    if (excess < (1 - mazing.least_gain) * least_excess)
      std::tie(least_excess, last_gain) = std::pair(excess, round);
  }
  return added_length_;
}

double Maze::work() const {
  return mazing.visit_work * static_cast<double>(visit_count_);
}

}  // namespace quoin
