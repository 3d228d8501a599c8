#include "placers/chip/coarse/grouping.hpp"

#include <numeric>
#include <utility>

namespace quoin {
namespace {

struct GroupingParameters {
  /// Larger nets say little about what belongs together.
  int largest_net = Tuned("grouping.largest_net", 16);
  /// In mean areas of the groups that are wanted: how large one may be, at first and in the end.
  double first_limit = Tuned("grouping.first_limit", 0.15);
  double last_limit = Tuned("grouping.last_limit", 1.5);
  double limit_growth = Tuned("grouping.limit_growth", 1.6);
  /// Beyond this, groups merge even with no wire between them.
  double desperate_limit = Tuned("grouping.desperate_limit", 1.2);
  int most_rounds = Tuned("grouping.most_rounds", 12);
  int refining_passes = Tuned("grouping.refining_passes", 2);
  double work_per_link = Tuned("grouping.work_per_link", 3e-9);
};
const GroupingParameters grouping;

}  // namespace

Grouper::Grouper(const Problem& problem, const MultilevelNetlist& netlist) {
  const Level& level = netlist[netlist.coarsest()];
  links_.resize(level.point_count());
  areas_.resize(level.point_count());
  zones_.resize(level.point_count(), CellZones::none);
  for (int macro = 0; macro < problem.size(); ++macro) {
    const PlacedBlock upright{Rect::at({}, problem.design.blocks[macro].size)};
    areas_[macro] = problem.limits.blocks[macro].footprint(upright).real_area();
  }
  for (int point = level.first_cluster; const CellCluster& cluster : level.clusters) {
    zones_[point] = cluster.zone;
    areas_[point++] =
        cluster.area / netlist.cell_density() *
        (cluster.zone == CellZones::none ? 1 : netlist.zones()[cluster.zone].shrinkage);
  }

  const auto owner_of = [&](int point) {
    const bool is_pin = point >= netlist.first_macro_pin() && point < level.first_cluster;
    return is_pin ? netlist.macro_pins()[point - netlist.first_macro_pin()].macro : point;
  };
  std::vector<std::vector<int>> nets_of(level.point_count());
  for (int net = 0; net < level.nets.size(); ++net) {
    if (level.nets.degree(net) > grouping.largest_net) continue;
    for (const int point : level.nets[net]) nets_of[owner_of(point)].push_back(net);
  }
  std::vector<float> sums(level.point_count());
  for (int point = 0; point < level.point_count(); ++point) {
    for (const int net : nets_of[point]) {
      for (const int pin : level.nets[net]) {
        const int other = owner_of(pin);
        if (other == point || areas_[other] == 0) continue;
        if (sums[other] == 0) links_[point].push_back({other, 0});
        sums[other] += level.nets.weights[net] / static_cast<float>(level.nets.degree(net) - 1);
      }
    }
    for (Link& link : links_[point]) link.weight = std::exchange(sums[link.point], 0);
  }
}

class Grouper::Merger {
 public:
  /// Each point starts as a group of its own.
  Merger(const Grouper& graph, std::span<const int> points, Worker& worker)
      : graph_(graph),
        worker_(worker),
        points_(points),
        group_of_(graph.areas_.size(), -1),
        pulls_(points.size()),
        count_(static_cast<int>(points.size())) {
    for (const int point : points) {
      group_of_[point] = static_cast<int>(groups_.size());
      groups_.push_back({{point}, graph.areas_[point], graph.zones_[point]});
    }
  }

  int count() const { return count_; }

  /// Each group, the small first, joins the one with most wire to it for its area.
  void merge(double limit, int fewest, bool needs_wire) {
    std::vector<int> order(groups_.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](int group) { return groups_[group].members.empty(); });
    worker_.random.shuffle(order);
    std::ranges::stable_sort(order, {},
                             [&](int group) { return std::ilogb(1 + groups_[group].area); });
    std::vector<bool> has_grown(groups_.size());
    int loner = -1;
    for (const int own : order) {
      if (has_grown[own] || count_ <= fewest) continue;
      Group& group = groups_[own];
      int best = strongest(group.members, [&](int other) {
        return other != own && fits(other, group.area, group.zone, limit)
                   ? 1 / (group.area + groups_[other].area + 1)
                   : 0;
      });
      if (best < 0 && !needs_wire && neighbours_.size() <= 1) {
        best = loner >= 0 && fits(loner, group.area, group.zone, limit) ? loner : -1;
        if (best < 0) loner = own;
      }
      if (best < 0) continue;
      for (const int point : std::exchange(group.members, {})) {
        move(point, best);
        groups_[best].members.push_back(point);
      }
      has_grown[best] = true;
      --count_;
    }
  }

  /// Each point goes to the group with most wire to it. The lists of members go stale.
  void refine(double limit) {
    for (const int& point : points_) {
      const int best = strongest({&point, 1}, [&](int other) {
        return other == group_of_[point] ||
                       fits(other, graph_.areas_[point], graph_.zones_[point], limit)
                   ? 1.0
                   : 0.0;
      });
      if (best >= 0) move(point, best);
    }
  }

  Groups numbered() && {
    Groups result{std::move(group_of_)};
    std::vector<int> numbers(groups_.size(), -1);
    for (const int point : points_) {
      int& number = numbers[result.of_point[point]];
      if (number < 0) number = result.count++;
      result.of_point[point] = number;
    }
    return result;
  }

 private:
  struct Group {
    std::vector<int> members;
    double area;
    int zone;
  };

  bool fits(int group, double area, int zone, double limit) const {
    return groups_[group].zone == zone && groups_[group].area + area <= limit;
  }

  void move(int point, int group) {
    groups_[std::exchange(group_of_[point], group)].area -= graph_.areas_[point];
    groups_[group].area += graph_.areas_[point];
  }

  /// The group whose wire to these points, times its `factor`, is the most. -1 if that is 0.
  int strongest(std::span<const int> points, const auto& factor) {
    neighbours_.clear();
    for (const int point : points) {
      worker_.work += grouping.work_per_link * static_cast<double>(graph_.links_[point].size());
      for (const auto& [other, weight] : graph_.links_[point]) {
        const int group = group_of_[other];
        if (group < 0) continue;
        if (pulls_[group] == 0) neighbours_.push_back(group);
        pulls_[group] += weight;
      }
    }
    std::pair best{0.0, -1};
    for (const int group : neighbours_) {
      const double score = std::exchange(pulls_[group], 0) * factor(group);
      if (score > best.first) best = {score, group};
    }
    return best.second;
  }

  const Grouper& graph_;
  Worker& worker_;
  std::span<const int> points_;
  std::vector<int> group_of_;
  std::vector<Group> groups_;
  std::vector<float> pulls_;
  std::vector<int> neighbours_;
  int count_;
};

Groups Grouper::grouped(std::span<const int> points, int count, Worker& worker) const {
  double mean = 0;
  for (const int point : points) mean += areas_[point] / count;
  Merger merger(*this, points, worker);
  double limit = grouping.first_limit;
  for (int round = 0; round < grouping.most_rounds && merger.count() > count; ++round) {
    merger.merge(limit * mean, count, limit < grouping.desperate_limit);
    limit = std::min(limit * grouping.limit_growth, grouping.last_limit);
  }
  for (int pass = 0; pass < grouping.refining_passes; ++pass)
    merger.refine(grouping.last_limit * mean);
  return std::move(merger).numbered();
}

}  // namespace quoin
