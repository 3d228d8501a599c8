#include "placers/chip/macros/stitching.hpp"

#include <queue>
#include <set>
#include <utility>

#include <boost/pending/disjoint_sets.hpp>

#include "floorplan/technology/tracks.hpp"
#include "placers/chip/power/powered_places.hpp"

namespace quoin {
namespace {

/// Nominal seconds for one wire or one neighbour of a place that is tried.
constexpr double stitching_work_per_step = 4e-9;
/// A place is sought among so many macros around the partner, and failing that among more.
constexpr std::array<std::size_t, 2> neighbourhoods{12, 48};
/// Of so many layouts the shortest is kept. A chain that walls itself in is much longer.
constexpr int layout_tries = 4;
/// A larger net, such as a clock, does not tie its cells together.
constexpr int largest_linking_net = 6;
/// Each layout gives the cells between two macros up to this many times the room that they need.
constexpr double most_cell_room = 3;
/// With more macros there is time for only a few attempts, and chance might give them all little
/// room. So they take turns at middling, ample and little room.
constexpr std::size_t large_mesh = 200;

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
        worker_(worker) {
    // It must be able to move to where the straps are.
    if (const PoweredPlaces* places = problem_.powered_places) {
      const auto spare = [&](Axis axis) {
        return places->period(axis) < largest_[axis] / 2 ? places->period(axis) : 0;
      };
      largest_ = {largest_.width - spare(Axis::x), largest_.height - spare(Axis::y)};
    }
  }

  /// The macro with the most wire to those that are in comes next, which closes loops early.
  /// The wires within the group are added to `length`.
  Unit grown_from(int first, Orient orient, double& length) && {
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
    const PlacedBlock at_origin{Rect::at({}, oriented(problem_.design.blocks[first].size, orient)),
                                orient};
    Point corner;
    for (const Axis axis : both_axes)
      corner[axis] =
          under_straps(first, at_origin, axis, {tracks_of(first, orient, axis).at_or_above(0)})[0];
    add(first, {at_origin.box.moved(corner), orient});
    while (!waiting.empty() && !worker_.budget.expired()) {
      const int macro = std::get<2>(waiting.top());
      waiting.pop();
      if (macros_[macro].placed) continue;
      if (const std::optional<PlacedBlock> place = best_place(macro)) {
        length += length_at(macro, *place);
        add(macro, *place);
      }
    }
    return std::move(unit_);
  }

 private:
  struct Choice {
    std::optional<PlacedBlock> placed;
    /// The length first. Of equal places, one that is not mirrored against its neighbour keeps a
    /// mesh regular.
    std::pair<double, bool> rank{std::numeric_limits<double>::infinity(), true};
  };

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

  /// The corner at which half of a macro's wires to the group run each way.
  Point wanted_corner(int macro, const PlacedBlock& at_origin) const {
    Point corner;
    std::vector<double> offsets;
    for (const Axis axis : both_axes) {
      offsets.clear();
      for (const Bundle& bundle : stitcher_.bundles_[macro]) {
        if (!members_.contains(bundle.other)) continue;
        for (const Bundle::Wire& wire : bundle.wires)
          offsets.push_back(way_of(wire, at_origin, bundle.other)[axis]);
      }
      const auto median = offsets.begin() + std::ssize(offsets) / 2;
      std::nth_element(offsets.begin(), median, offsets.end());
      corner[axis] = std::llround(*median);
    }
    return corner;
  }

  /// Between the halos of two macros. It is as wide for every pair of a mesh, whatever their sizes.
  Coord channel_for_cells(int macro, int other) const {
    const std::vector<Bundle>& bundles = stitcher_.bundles_[macro];
    const auto bundle = std::ranges::find(bundles, other, &Bundle::other);
    if (bundle == bundles.end() || bundle->cell_room == 0) return 0;
    return std::max<Coord>(
        stitcher_.channels_.safe_width(),
        std::llround(room_factor_ * bundle->cell_room / stitcher_.shortest_side_));
  }

  /// The corners that would bring a macro too near to a member: all within this box.
  Rect barred_corners(int macro, const PlacedBlock& at_origin, const Member& member) const {
    const auto clearance = [&](int one, const PlacedBlock& at) {
      return grown(footprint(one, at), stitcher_.channels_.beyond_halos(one, at.orient, 1));
    };
    const auto barred = [](const Rect& own, const Rect& theirs) {
      return Rect{theirs.left - own.right, theirs.bottom - own.top, theirs.right - own.left,
                  theirs.top - own.bottom};
    };
    const Rect own = footprint(macro, at_origin);
    const Rect theirs = footprint(member.macro, member.placed);
    return hull(hull(barred(clearance(macro, at_origin), theirs),
                     barred(own, clearance(member.macro, member.placed))),
                grown(barred(own, theirs), channel_for_cells(macro, member.macro)));
  }

  /// The members that lie nearest to a macro's partners, the nearest first.
  Unit members_near(int macro, std::size_t count) const {
    const PlacedBlock at_origin{Rect::at({}, problem_.design.blocks[macro].size), Orient::N};
    const Point wanted =
        wanted_corner(macro, at_origin) + Point{at_origin.box.right / 2, at_origin.box.top / 2};
    const auto rank = [&](const Member& member) {
      const Point way = member.placed.box.clamp(wanted) - wanted;
      return std::pair(std::abs(way.x) + std::abs(way.y), member.macro);
    };
    Unit near(std::min(count, unit_.size()));
    std::ranges::partial_sort_copy(unit_, near, {}, rank, rank);
    worker_.work += stitching_work_per_step * static_cast<double>(unit_.size());
    return near;
  }

  bool is_free(const Rect& box) const {
    worker_.work += stitching_work_per_step * static_cast<double>(unit_.size());
    return std::ranges::none_of(unit_, [&](const Member& member) {
      return overlap(box, footprint(member.macro, member.placed));
    });
  }

  /// A line on which the macro would get no power gives way to the nearest that have some. The
  /// group then stays powered if it moves by whole pitches of the straps.
  std::vector<Coord> under_straps(int macro, const PlacedBlock& at_origin, Axis axis,
                                  const std::vector<Coord>& lines) const {
    if (problem_.powered_places == nullptr) return lines;
    const Lattice& tracks = tracks_of(macro, at_origin.orient, axis);
    std::vector<Coord> powered;
    for (const Coord line : lines) {
      const auto [down, up] = problem_.powered_places->moves_to_power(
          macro, {at_origin.box.moved(axis, line), at_origin.orient}, axis);
      powered.push_back(tracks.at_or_below(line + down));
      if (up != 0) powered.push_back(tracks.at_or_above(line + up));
    }
    return powered;
  }

  /// Tries the places that lie against the nearer half of `near`, or in line with the wires.
  void try_places(int macro, Orient orient, const Unit& near, Choice& best) const {
    const PlacedBlock at_origin{Rect::at({}, oriented(problem_.design.blocks[macro].size, orient)),
                                orient};
    const Point wanted = wanted_corner(macro, at_origin);
    std::vector<Rect> barred;
    for (const Member& member : near) barred.push_back(barred_corners(macro, at_origin, member));
    worker_.work += stitching_work_per_step * std::pow(near.size() + 2, 3) / 4;

    const auto lines_along = [&](Axis axis) {
      const Lattice& tracks = tracks_of(macro, orient, axis);
      std::vector lines{tracks.at_or_below(wanted[axis]), tracks.at_or_above(wanted[axis])};
      for (const Rect& host : std::span(barred).first(barred.size() / 2 + 1)) {
        lines.push_back(tracks.at_or_below(host.low()[axis]));
        lines.push_back(tracks.at_or_above(host.high()[axis]));
      }
      return under_straps(macro, at_origin, axis, lines);
    };
    const bool is_mirrored =
        std::ranges::none_of(stitcher_.bundles_[macro], [&](const Bundle& bundle) {
          return members_.contains(bundle.other) && macros_[bundle.other].orient == orient;
        });
    const std::vector<Coord> ys = lines_along(Axis::y);
    for (const Coord x : lines_along(Axis::x)) {
      for (const Coord y : ys) {
        const PlacedBlock placed{at_origin.box.moved({x, y}), orient};
        const auto bars = [&](const Rect& box) {
          return box.left < x && x < box.right && box.bottom < y && y < box.top;
        };
        if (std::ranges::any_of(barred, bars) ||
            !hull(extent_, footprint(macro, placed)).size().fits_in(largest_))
          continue;
        const std::pair rank{std::round(length_at(macro, placed)), is_mirrored};
        if (rank < best.rank && is_free(footprint(macro, placed))) best = {placed, rank};
      }
    }
  }

  /// A macro whose partner is hemmed in lies further off, and its wires pass over the others.
  std::optional<PlacedBlock> best_place(int macro) const {
    const OrientSet orients = problem_.limits.blocks[macro].orients;
    Choice best;
    for (const std::size_t count : neighbourhoods) {
      const Unit near = members_near(macro, count);
      for (int choice = 0; choice < orients.size(); ++choice)
        try_places(macro, orients[choice], near, best);
      if (best.placed) break;
    }
    return best.placed;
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
  Size largest_ = problem_.frame.size();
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

std::vector<Unit> Stitcher::some_groups(double room_factor, double& length, Worker& worker) const {
  std::vector<PlacedBlock> macros(problem_.size(), PlacedBlock::nowhere());
  std::vector<int> firsts = wired_;
  worker.random.shuffle(firsts);
  std::vector<Unit> found;
  for (const int first : firsts) {
    if (macros[first].placed) continue;
    const OrientSet orients = problem_.limits.blocks[first].orients;
    const Orient orient = orients[worker.random.below(orients.size())];
    Unit unit = Group(*this, room_factor, macros, worker).grown_from(first, orient, length);
    if (unit.size() > 1) found.push_back(std::move(unit));
  }
  std::ranges::stable_sort(found, std::greater(), &Unit::size);
  return found;
}

std::vector<Unit> Stitcher::groups(int attempt, Worker& worker) const {
  const int strata = wired_.size() > large_mesh ? 3 : 1;
  const double room_factor =
      geometric(1, most_cell_room, ((attempt + 1) % strata + worker.random.unit()) / strata);
  std::vector<Unit> best;
  std::pair<std::size_t, double> least{SIZE_MAX, 0};
  for (int tries = 0; tries < layout_tries; ++tries) {
    double length = 0;
    std::vector<Unit> found = some_groups(room_factor, length, worker);
    // The wires between two pieces are not in the length, so fewer pieces come first.
    std::size_t pieces = wired_.size();
    for (const Unit& unit : found) pieces -= unit.size() - 1;
    if (const std::pair rank{pieces, length}; rank < least)
      std::tie(least, best) = std::pair(rank, std::move(found));
  }
  return best;
}

}  // namespace quoin
