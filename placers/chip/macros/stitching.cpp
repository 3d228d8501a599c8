#include "placers/chip/macros/stitching.hpp"

#include <queue>
#include <set>
#include <utility>

#include <boost/pending/disjoint_sets.hpp>

#include "floorplan/technology/tracks.hpp"

namespace quoin {
namespace {

/// Nominal seconds for one wire or one neighbour of a place that is tried.
constexpr double stitching_work_per_step = 4e-9;
/// A larger net, such as a clock, does not tie its cells together.
constexpr int largest_linking_net = 6;
/// Each layout gives the cells between two macros up to this many times the room that they need.
constexpr double most_cell_room = 3;

/// A net, with all cells and nets that hang together with it.
struct Link {
  /// Its pins that are not on cells.
  std::vector<Pin> ends;
  double cell_area = 0;
  double weight = 0;
};

std::vector<Link> links_of(const Design& design) {
  const auto count = static_cast<int>(design.nets.size());
  boost::disjoint_sets_with_storage<> joined(count);
  IdVector<CellId, int> net_of_cell(design.cells.size(), -1);
  for (int index = 0; const Net& net : design.nets) {
    for (const Pin& pin : design.pins_of(net)) {
      if (pin.owner != Owner::cell || net.pin_count > largest_linking_net) continue;
      if (const int other = std::exchange(net_of_cell[pin.cell()], index); other >= 0)
        joined.union_set(other, index);
    }
    ++index;
  }
  std::vector<Link> links(count);
  for (int index = 0; const Net& net : design.nets) {
    Link& link = links[joined.find_set(index++)];
    if (net.pin_count > largest_linking_net) continue;
    link.weight = std::max(link.weight, net.weight);
    std::ranges::copy_if(design.pins_of(net), std::back_inserter(link.ends),
                         [](const Pin& pin) { return pin.owner != Owner::cell; });
  }
  for (const CellId cell : design.cells.ids()) {
    if (net_of_cell[cell] >= 0)
      links[joined.find_set(net_of_cell[cell])].cell_area +=
          static_cast<double>(design.cells[cell].size.area());
  }
  return links;
}

}  // namespace

class Stitcher::Group {
 public:
  Group(const Stitcher& stitcher, double room_factor, std::vector<PlacedBlock>& macros,
        Worker& worker)
      : stitcher_(stitcher),
        problem_(stitcher.problem_),
        room_factor_(room_factor),
        macros_(macros),
        worker_(worker) {}

  /// The macro with the most wire to those that are in comes next, which closes loops early.
  Unit grown_from(int first, Orient orient) && {
    std::map<int, double> pulls;
    std::priority_queue<std::tuple<double, int, int>> waiting;
    const auto add = [&](int macro, const PlacedBlock& placed) {
      macros_[macro] = placed;
      extent_ = hull(unit_.empty() ? footprint(macro, placed) : extent_, footprint(macro, placed));
      unit_.push_back({macro, placed});
      members_.insert(macro);
      for (const Bundle& bundle : stitcher_.bundles_[macro])
        waiting.emplace(pulls[bundle.other] += bundle.weight, -std::ssize(unit_), bundle.other);
    };
    const Point corner{tracks_of(first, orient, Axis::x).at_or_above(0),
                       tracks_of(first, orient, Axis::y).at_or_above(0)};
    add(first, {Rect::at(corner, oriented(problem_.design.blocks[first].size, orient)), orient});
    while (!waiting.empty() && !worker_.budget.expired()) {
      const int macro = std::get<2>(waiting.top());
      waiting.pop();
      if (macros_[macro].placed) continue;
      if (const std::optional<PlacedBlock> place = best_place(macro)) add(macro, *place);
    }
    return std::move(unit_);
  }

 private:
  Rect footprint(int macro, const PlacedBlock& placed) const {
    return problem_.limits.blocks[macro].footprint(placed);
  }

  /// A group that is on the tracks within itself needs only one small move to get onto them.
  const Lattice& tracks_of(int macro, Orient orient, Axis axis) const {
    const auto [entry, is_new] =
        tracks_.try_emplace({problem_.design.blocks[macro].master, orient, axis});
    if (is_new) entry->second = track_lattice(problem_.design, macro, orient, axis);
    return entry->second;
  }

  /// From the macro's pin to the other's.
  RealPoint way_of(const Bundle::Wire& wire, const PlacedBlock& own, int other) const {
    return macros_[other].box.center() + oriented(wire.theirs, macros_[other].orient) -
           own.box.center() - oriented(wire.own, own.orient);
  }

  double length_at(int macro, const PlacedBlock& placed) const {
    double length = 0;
    for (const Bundle& bundle : stitcher_.bundles_[macro]) {
      if (!members_.contains(bundle.other)) continue;
      for (const Bundle::Wire& wire : bundle.wires) {
        const RealPoint way = way_of(wire, placed, bundle.other);
        length += wire.weight * (std::abs(way.x) + std::abs(way.y));
      }
      worker_.work += stitching_work_per_step * static_cast<double>(bundle.wires.size());
    }
    return length;
  }

  /// Against the other's low or high side along `axis`, with half of the wires running each way.
  PlacedBlock beside(int macro, Orient orient, const Bundle& bundle, Axis axis,
                     bool is_above) const {
    PlacedBlock placed{Rect::at({}, oriented(problem_.design.blocks[macro].size, orient)), orient};
    std::vector<double> offsets;
    offsets.reserve(bundle.wires.size());
    for (const Bundle::Wire& wire : bundle.wires)
      offsets.push_back(way_of(wire, placed, bundle.other)[across(axis)]);
    const auto median = offsets.begin() + std::ssize(offsets) / 2;
    std::nth_element(offsets.begin(), median, offsets.end());
    const auto clearance = [&](int one, const PlacedBlock& at) {
      return grown(footprint(one, at), stitcher_.channels_.beyond_halos(one, at.orient, 1));
    };
    const PlacedBlock& other = macros_[bundle.other];
    const auto shift_between = [&](const Rect& own, const Rect& theirs) {
      return is_above ? theirs.high()[axis] - own.low()[axis]
                      : own.high()[axis] - theirs.low()[axis];
    };
    // The channel is as wide for every pair of a mesh, whatever their sizes.
    const Coord for_cells = bundle.cell_room == 0
                                ? 0
                                : std::max<Coord>(stitcher_.channels_.safe_width(),
                                                  std::llround(room_factor_ * bundle.cell_room /
                                                               stitcher_.shortest_side_));
    const Coord apart = std::max(
        {shift_between(clearance(macro, placed), footprint(bundle.other, other)),
         shift_between(footprint(macro, placed), clearance(bundle.other, other)),
         shift_between(footprint(macro, placed), footprint(bundle.other, other)) + for_cells});
    const Lattice& along = tracks_of(macro, orient, axis);
    const Lattice& sideways = tracks_of(macro, orient, across(axis));
    const Coord wanted = std::llround(*median);
    const Coord below = sideways.at_or_below(wanted);
    const Coord above = sideways.at_or_above(wanted);
    placed.box =
        placed.box.moved(axis, is_above ? along.at_or_above(apart) : along.at_or_below(-apart))
            .moved(across(axis), wanted - below <= above - wanted ? below : above);
    return placed;
  }

  bool is_free(const Rect& box) const {
    worker_.work += stitching_work_per_step * static_cast<double>(unit_.size());
    return hull(extent_, box).size().fits_in(problem_.frame.size()) &&
           std::ranges::none_of(unit_, [&](const Member& member) {
             return overlap(box, footprint(member.macro, member.placed));
           });
  }

  std::optional<PlacedBlock> best_place(int macro) const {
    const OrientSet orients = problem_.limits.blocks[macro].orients;
    std::optional<PlacedBlock> best;
    // Of equal places, one that is not mirrored against its neighbour keeps a mesh regular.
    std::pair least{std::numeric_limits<double>::infinity(), true};
    for (const Bundle& bundle : stitcher_.bundles_[macro]) {
      for (int choice = 0; members_.contains(bundle.other) && choice < orients.size(); ++choice) {
        for (int side = 0; side < 4; ++side) {
          const PlacedBlock placed =
              beside(macro, orients[choice], bundle, both_axes[side % 2], side >= 2);
          const std::pair rank{std::round(length_at(macro, placed)),
                               placed.orient != macros_[bundle.other].orient};
          if (rank < least && is_free(footprint(macro, placed)))
            std::tie(least, best) = std::pair(rank, placed);
        }
      }
    }
    return best;
  }

  const Stitcher& stitcher_;
  const Problem& problem_;
  double room_factor_;
  /// Of all groups so far.
  std::vector<PlacedBlock>& macros_;
  Worker& worker_;
  Unit unit_;
  std::set<int> members_;
  Rect extent_;
  mutable std::map<std::tuple<MasterId, Orient, Axis>, Lattice> tracks_;
};

Stitcher::Stitcher(const Problem& problem, const PinChannels& channels, double cell_density)
    : problem_(problem), channels_(channels), bundles_(problem.size()) {
  const auto is_free_macro = [&](const Pin& pin) {
    return pin.owner == Owner::block && !problem.limits.blocks[pin.index].is_confined() &&
           !problem.limits.blocks[pin.index].orients.empty();
  };
  for (Link& link : links_of(problem.design)) {
    if (link.ends.empty() || !std::ranges::all_of(link.ends, is_free_macro)) continue;
    const auto middle = std::stable_partition(
        link.ends.begin(), link.ends.end(),
        [first = link.ends[0].index](const Pin& pin) { return pin.index == first; });
    const std::span<const Pin> first(link.ends.begin(), middle);
    const std::span<const Pin> second(middle, link.ends.end());
    if (second.empty() ||
        std::ranges::count(second, second[0].index, &Pin::index) < std::ssize(second))
      continue;
    for (const auto& [own, theirs] : {std::pair(first, second), std::pair(second, first)}) {
      std::vector<Bundle>& all = bundles_[own[0].index];
      auto bundle = std::ranges::find(all, theirs[0].index, &Bundle::other);
      if (bundle == all.end()) bundle = all.insert(bundle, {theirs[0].index});
      for (std::size_t wire = 0; wire < std::max(own.size(), theirs.size()); ++wire) {
        bundle->wires.push_back(
            {own[wire % own.size()].offset, theirs[wire % theirs.size()].offset, link.weight});
        bundle->weight += link.weight;
      }
      bundle->cell_room += link.cell_area / cell_density;
    }
  }
  for (int macro = 0; macro < problem.size(); ++macro) {
    if (bundles_[macro].empty()) continue;
    wired_.push_back(macro);
    shortest_side_ = std::min(shortest_side_,
                              static_cast<double>(1 + problem.design.blocks[macro].size.shorter()));
  }
}

std::vector<Unit> Stitcher::groups(Worker& worker) const {
  std::vector<PlacedBlock> macros(problem_.size(), PlacedBlock::nowhere());
  std::vector<int> firsts = wired_;
  worker.random.shuffle(firsts);
  const double room_factor = geometric(1, most_cell_room, worker.random.unit());
  std::vector<Unit> found;
  for (const int first : firsts) {
    if (macros[first].placed) continue;
    const OrientSet orients = problem_.limits.blocks[first].orients;
    const Orient orient = orients[worker.random.below(orients.size())];
    Unit unit = Group(*this, room_factor, macros, worker).grown_from(first, orient);
    if (unit.size() > 1) found.push_back(std::move(unit));
  }
  std::ranges::stable_sort(found, std::greater(), &Unit::size);
  return found;
}

}  // namespace quoin
