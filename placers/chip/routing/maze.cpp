#include "placers/chip/routing/maze.hpp"

#include <queue>
#include <utility>

namespace quoin {
namespace {

struct MazeParameters {
  int rounds = Tuned("mazing.rounds", 30);
  /// After a round that takes less than this share off the overflow, prices grow this much faster.
  double least_gain = Tuned("mazing.least_gain", 0.03);
  float haste = Tuned("mazing.haste", 2);
  /// In bins, for each step of the price: how far from an overfull edge a way may change.
  float reach_per_price = Tuned("mazing.reach_per_price", 2.5);
  /// In steps: what an edge with no room costs at first, and how that grows in each round.
  float first_overflow_price = Tuned("mazing.first_overflow_price", 1.5);
  float price_growth = Tuned("mazing.price_growth", 1.5);
  /// What an edge gains for good in each round in which it is overfull.
  float history_price = Tuned("mazing.history_price", 0.3);
  /// The search is drawn to its goal by this many times the distance. Ways get a little longer,
  /// and are found much sooner.
  float greed = Tuned("mazing.greed", 2);
  /// Overflow that is left after so many visits to bins is taken to stay. A few long ways around
  /// macros search much of the grid, so the visits go by its bins if those allow more.
  std::int64_t visits_per_way = Tuned("mazing.visits_per_way", 300);
  std::int64_t visits_per_bin = Tuned("mazing.visits_per_bin", 200);
  std::int64_t least_visits = Tuned("mazing.least_visits", 3e5);
  std::int64_t most_visits = Tuned("mazing.most_visits", 3e7);
  double visit_work = Tuned("mazing.visit_work", 6e-8);
};
const MazeParameters mazing;

}  // namespace

Maze::Maze(RoutingEdges& along_x, RoutingEdges& along_y)
    : edges_{&along_x, &along_y},
      columns_(along_x.length),
      rows_(along_y.length),
      history_(2 * along_x.wires.size()),
      visits_(along_x.wires.size()) {}

int Maze::edge_between(GridBin a, GridBin b) const {
  return a.y == b.y ? 2 * edges_[0]->at(a.y, std::min(a.x, b.x))
                    : 2 * edges_[1]->at(a.x, std::min(a.y, b.y)) + 1;
}

float Maze::excess_on(int edge) const {
  return set_of(edge).wires[edge / 2] - set_of(edge).capacity[edge / 2];
}

void Maze::add(std::span<const GridBin> corners, float wires) {
  std::vector<GridBin>& bins = ways_.emplace_back(Way{wires, {corners.front()}}).bins;
  for (const GridBin corner : corners) {
    for (GridBin at = bins.back(); at != corner; at = bins.back())
      bins.push_back(
          {at.x + std::clamp(corner.x - at.x, -1, 1), at.y + std::clamp(corner.y - at.y, -1, 1)});
  }
}

void Maze::lay(std::span<const GridBin> bins, float wires) {
  for (std::size_t step = 1; step < bins.size(); ++step) {
    const int edge = edge_between(bins[step - 1], bins[step]);
    set_of(edge).wires[edge / 2] += wires;
    added_length_ += wires * set_of(edge).step;
  }
}

/// By A*, no further than `reach` from the box of its ends.
std::vector<GridBin> Maze::cheapest_way(GridBin from, GridBin to, float wires, float overflow_price,
                                        int reach) {
  struct Entry {
    float bound;
    GridBin bin;
    bool operator<(const Entry& other) const { return bound > other.bound; }
  };
  std::priority_queue<Entry> queue;
  const GridBin low{std::max(0, std::min(from.x, to.x) - reach),
                    std::max(0, std::min(from.y, to.y) - reach)};
  const GridBin high{std::min(columns_ - 1, std::max(from.x, to.x) + reach),
                     std::min(rows_ - 1, std::max(from.y, to.y) + reach)};
  const auto visit_of = [&](GridBin bin) -> Visit& { return visits_[bin.y * columns_ + bin.x]; };
  const auto left_from = [&](GridBin bin) {
    return mazing.greed * (edges_[0]->step * static_cast<float>(std::abs(bin.x - to.x)) +
                           edges_[1]->step * static_cast<float>(std::abs(bin.y - to.y)));
  };
  visit_of(from) = {0, ++search_count_, from};
  for (queue.push({0, from}); queue.top().bin != to;) {
    const GridBin bin = queue.top().bin;
    queue.pop();
    if (std::exchange(visit_of(bin).search, -search_count_) < 0) continue;
    ++visit_count_;
    for (const GridBin step : {GridBin{1, 0}, GridBin{-1, 0}, GridBin{0, 1}, GridBin{0, -1}}) {
      const GridBin next = bin + step;
      if (next.x < low.x || next.y < low.y || next.x > high.x || next.y > high.y) continue;
      Visit& known = visit_of(next);
      if (known.search == -search_count_) continue;
      const int edge = edge_between(bin, next);
      const float unfit_share = std::clamp(1 + excess_on(edge) / wires, 0.0F, 1.0F);
      const float cost = visit_of(bin).cost +
                         set_of(edge).step * (1 + history_[edge] + overflow_price * unfit_share);
      if (known.search == search_count_ && known.cost <= cost) continue;
      known = {cost, search_count_, bin};
      queue.push({cost + left_from(next), next});
    }
  }
  std::vector<GridBin> bins{to};
  while (bins.back() != from) bins.push_back(visit_of(bins.back()).came_from);
  std::ranges::reverse(bins);
  return bins;
}

void Maze::reroute(Way& way, float overflow_price, int reach) {
  std::vector<GridBin>& bins = way.bins;
  const auto is_overfull = [&](int step) {
    return excess_on(edge_between(bins[step - 1], bins[step])) > 0;
  };
  for (int step = 1; step < std::ssize(bins); ++step) {
    if (!is_overfull(step)) continue;
    const int first = std::max(0, step - 1 - reach);
    int last = step;
    // Overfull edges that follow soon are of one stretch.
    for (int end = step + reach; last < end && last + 1 < std::ssize(bins);) {
      if (is_overfull(++last)) end = last + reach;
    }
    lay(std::span(bins).subspan(first, last + 1 - first), -way.wires);
    const std::vector<GridBin> fresh =
        cheapest_way(bins[first], bins[last], way.wires, overflow_price, reach);
    lay(fresh, way.wires);
    bins.insert(bins.erase(bins.begin() + first, bins.begin() + last + 1), fresh.begin(),
                fresh.end());
    step = first + static_cast<int>(fresh.size()) - 1;
  }
}

/// Returns the overflow.
double Maze::add_history() {
  double overflow = 0;
  for (int edge = 0; edge < std::ssize(history_); ++edge) {
    history_[edge] += excess_on(edge) > 0 ? mazing.history_price : 0;
    overflow += std::max(0.0F, excess_on(edge));
  }
  return overflow;
}

double Maze::negotiate(const Cutoff& cutoff) {
  const std::int64_t most_visits = std::clamp(std::max(mazing.visits_per_way * std::ssize(ways_),
                                                       mazing.visits_per_bin * std::ssize(visits_)),
                                              mazing.least_visits, mazing.most_visits);
  const auto longest_detour = static_cast<float>(2 * (columns_ + rows_));
  float price = mazing.first_overflow_price;
  double overflow = std::numeric_limits<double>::infinity();
  for (int round = 0; round < mazing.rounds && overflow > 0; ++round) {
    const auto reach = static_cast<int>(std::min(mazing.reach_per_price * price, longest_detour));
    for (Way& way : ways_) {
      const std::int64_t before = visit_count_;
      reroute(way, price, reach);
      if (visit_count_ > before && (visit_count_ > most_visits || cutoff.is_reached()))
        return added_length_;
    }
    const double left = add_history();
    const bool has_stalled = left > (1 - mazing.least_gain) * std::exchange(overflow, left);
    if (has_stalled && price > longest_detour) break;
    price *= mazing.price_growth * (has_stalled ? mazing.haste : 1);
  }
  return added_length_;
}

double Maze::work() const {
  return mazing.visit_work * static_cast<double>(visit_count_);
}

}  // namespace quoin
