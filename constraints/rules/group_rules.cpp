#include "constraints/rules/group_rules.hpp"

#include <cmath>
#include <tuple>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/connected_components.hpp>
#include <fmt/format.h>

#include "floorplan/technology/tracks.hpp"

namespace quoin {
namespace {

void add_relative(PlacementBounds& limits, decltype(RelativeConstraint::kind) kind,
                  BlockList blocks) {
  if (blocks.size() > 1)
    limits.relative_constraints.push_back({kind, {blocks.begin(), blocks.end()}});
}

/// Centres can lie between grid steps, so a doubled coordinate may be off by a step.
Coord beyond_rounding(Coord doubled_off, const Design& design) {
  return std::abs(doubled_off) > design.grid() ? (std::abs(doubled_off) + 1) / 2 : 0;
}

/// The least that a block can measure along either axis.
Coord least_side(const Block& block) {
  return block.soft
             ? std::min(block.soft->with_width(0).width, block.soft->with_width(max_coord).height)
             : block.size.shorter();
}

}  // namespace

void Boundary::impose(BlockList blocks, PlacementBounds& limits) const {
  for (const int block : blocks) {
    limits.blocks[block].sides |= sides;
    limits.relative_constraints.push_back({relative::OnEdge{sides}, {block}});
  }
}

void Boundary::check(BlockList blocks, const Inspection& inspection) const {
  static constexpr std::array side_names{"left", "right", "bottom", "top"};
  const Rect& frame = inspection.frame;
  const Size closed = closed_gap_limit(inspection.design);
  for (const int block : blocks) {
    const Rect& box = inspection.footprints[block];
    std::array gaps{box.left - frame.left, frame.right - box.right, box.bottom - frame.bottom,
                    frame.top - box.top};
    for (int side = 0; side < 4; ++side) {
      if (gaps[side] < closed[both_axes[side / 2]]) gaps[side] = 0;
    }
    const auto report = [&](Coord gap, std::string_view edge) {
      if (gap > 0)
        inspection.report(
            block, fmt::format("is {} from the {} edge", inspection.design.units.text(gap), edge),
            gap);
    };
    if (sides == no_side) report(std::ranges::min(gaps), "nearest");
    for (int side = 0; side < 4; ++side)
      report((sides >> side & 1U) != 0 ? gaps[side] : 0, side_names[side]);
  }
}

void Align::impose(BlockList blocks, PlacementBounds& limits) const {
  add_relative(limits, relative::Level{axis, mark}, blocks);
}

void Align::check(BlockList blocks, const Inspection& inspection) const {
  for (const int block : blocks) {
    const Coord off =
        doubled(inspection.box(block), axis, mark) - doubled(inspection.box(blocks[0]), axis, mark);
    const Coord amount =
        mark == Mark::center ? beyond_rounding(off, inspection.design) : std::abs(off) / 2;
    if (amount > 0) inspection.report_pair(block, blocks[0], "is {} out of line with", amount);
  }
}

std::string Align::conflict(BlockList blocks, const Design& design,
                            const PlacementBounds& limits) const {
  Coord lowest = -4 * unbounded;
  Coord highest = 4 * unbounded;
  for (const int block : blocks) {
    const Rect& corner = limits.blocks[block].corner;
    const Block& drawn = design.blocks[block];
    lowest = std::max(lowest, 2 * corner.low()[axis] + static_cast<int>(mark) * least_side(drawn));
    highest = std::min(highest,
                       2 * corner.high()[axis] +
                           static_cast<int>(mark) * (drawn.soft ? max_coord : drawn.size.longer()));
  }
  return lowest > highest + design.grid() ? "these blocks cannot be aligned within their ranges"
                                          : "";
}

void Cluster::impose(BlockList blocks, PlacementBounds& limits) {
  add_relative(limits, relative::Joined{}, blocks);
}

void Cluster::check(BlockList blocks, const Inspection& inspection) {
  const auto gaps = [&](std::size_t a, std::size_t b) {
    const Rect& one = inspection.footprints[blocks[a]];
    const Rect& other = inspection.footprints[blocks[b]];
    return Size{gap(one, other, Axis::x), gap(one, other, Axis::y)};
  };
  const Size closed = closed_gap_limit(inspection.design);
  boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> touching(blocks.size());
  for (std::size_t a = 0; a < blocks.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const Size apart = gaps(a, b);
      if (apart.width < closed.width && apart.height < closed.height && apart.shorter() < 0)
        add_edge(a, b, touching);
    }
  }
  std::vector<int> piece_of(blocks.size());
  const int pieces = boost::connected_components(touching, piece_of.data());
  for (int piece = 1; piece < pieces; ++piece) {
    std::tuple<Coord, int, int> nearest{unbounded, 0, 0};
    for (std::size_t a = 0; a < blocks.size(); ++a) {
      for (std::size_t b = 0; piece_of[a] == piece && b < blocks.size(); ++b) {
        if (piece_of[b] < piece)
          nearest =
              std::min(nearest, {std::max<Coord>(gaps(a, b).longer(), 1), blocks[a], blocks[b]});
      }
    }
    inspection.report_pair(std::get<1>(nearest), std::get<2>(nearest),
                           "is {} from joining its cluster at", std::get<0>(nearest));
  }
}

void ArrayRule::impose(BlockList blocks, PlacementBounds& limits) const {
  for (std::size_t first = 0; first < blocks.size(); first += columns)
    Align{Axis::y, Mark::low}.impose(blocks.subspan(first, columns), limits);
  for (int column = 0; column < columns; ++column) {
    std::vector<int> members;
    for (std::size_t index = column; index < blocks.size(); index += columns)
      members.push_back(blocks[index]);
    Align{Axis::x, Mark::low}.impose(members, limits);
  }
  add_relative(limits, relative::Array{columns}, blocks);
}

void ArrayRule::check(BlockList blocks, const Inspection& inspection) const {
  const std::size_t before = inspection.found.size();
  Rect all = inspection.box(blocks[0]);
  const auto check_after = [&](int block, int last, Axis axis) {
    Align{across(axis), Mark::low}.check(std::array{last, block}, inspection);
    if (const Coord short_by =
            inspection.box(last).high()[axis] - inspection.box(block).low()[axis];
        short_by > 0)
      inspection.report_pair(
          block, last,
          axis == Axis::x ? "is {} short of lying to the right of" : "is {} short of lying above",
          short_by);
  };
  for (int index = 0; index < std::ssize(blocks); ++index) {
    all = hull(all, inspection.box(blocks[index]));
    if (index % columns > 0) check_after(blocks[index], blocks[index - 1], Axis::x);
    if (index >= columns) check_after(blocks[index], blocks[index - columns], Axis::y);
  }
  if (inspection.found.size() == before)
    inspection.report_intruders(std::array{all}, blocks, "an array");
}

void SameShape::impose(BlockList blocks, PlacementBounds& limits) {
  add_relative(limits, relative::SameSize{}, blocks);
}

void SameShape::check(BlockList blocks, const Inspection& inspection) {
  for (const int block : blocks) {
    const Size own = inspection.box(block).size();
    const Size first = inspection.box(blocks[0]).size();
    if (own != first)
      inspection.report_pair(
          block, blocks[0], "differs in shape by {} from",
          std::abs(own.width - first.width) + std::abs(own.height - first.height));
  }
}

std::string SameShape::conflict(BlockList blocks, const Design& design,
                                const PlacementBounds& /*limits*/) {
  const auto hard =
      std::ranges::find_if(blocks, [&](int block) { return !design.blocks[block].soft; });
  if (hard == blocks.end()) return "";
  const Block& model = design.blocks[*hard];
  for (const int block : blocks) {
    const Block& other = design.blocks[block];
    const auto can_be = [&](Size size) {
      return other.soft ? other.soft->admits(size) : other.size == size;
    };
    if (!can_be(model.size) && !can_be(model.size.turned())) {
      return fmt::format("block '{}' cannot have the shape of '{}', {}", other.name, model.name,
                         design.units.text(model.size));
    }
  }
  return "";
}

void Symmetry::impose(BlockList blocks, PlacementBounds& limits) const {
  if (blocks.size() > 2) add_relative(limits, relative::Mirror{axis}, blocks);
  for (std::size_t two = 0; two < are_alike.size(); ++two) {
    const BlockList pair = blocks.subspan(2 * two, 2);
    if (pair[0] == pair[1]) continue;
    add_relative(limits, relative::Level{across(axis), Mark::center}, pair);
    if (are_alike[two]) add_relative(limits, relative::SameSize{}, pair);
  }
}

void Symmetry::check(BlockList blocks, const Inspection& inspection) const {
  const auto middle = [&](std::size_t two) {
    return doubled(inspection.box(blocks[2 * two]), axis, Mark::center) +
           doubled(inspection.box(blocks[2 * two + 1]), axis, Mark::center);
  };
  for (std::size_t two = 0; two < are_alike.size(); ++two) {
    const BlockList pair = blocks.subspan(2 * two, 2);
    if (const Coord off = beyond_rounding((middle(two) - middle(0)) / 2, inspection.design);
        off > 0) {
      inspection.report_pair(pair[0], blocks[0], "is mirrored about a line that is {} from that of",
                             off);
    }
    Align{across(axis), Mark::center}.check(pair, inspection);
    if (are_alike[two]) SameShape::check(pair, inspection);
  }
}

void Distance::impose(BlockList blocks, PlacementBounds& limits) const {
  add_relative(limits, relative::Near{most}, blocks);
}

void Distance::check(BlockList blocks, const Inspection& inspection) const {
  for (std::size_t a = 0; a < blocks.size(); ++a) {
    for (const int other : blocks.first(a)) {
      const RealPoint way = inspection.box(blocks[a]).center() - inspection.box(other).center();
      const double excess = std::abs(way.x) + std::abs(way.y) - static_cast<double>(most);
      if (excess > 0)
        inspection.report_pair(blocks[a], other, "is {} too far from",
                               static_cast<Coord>(std::ceil(excess)));
    }
  }
}

std::string Distance::conflict(BlockList blocks, const Design& design,
                               const PlacementBounds& /*limits*/) const {
  if (blocks.size() < 2) return "";
  std::vector<int> order(blocks.begin(), blocks.end());
  std::ranges::stable_sort(order, std::greater(),
                           [&](int block) { return least_side(design.blocks[block]); });
  const Block& a = design.blocks[order[0]];
  const Block& b = design.blocks[order[1]];
  if (least_side(b) == 0 || least_side(a) + least_side(b) <= 2 * most) return "";
  return fmt::format("blocks '{}' and '{}' are too large to have their centres within {}", a.name,
                     b.name, design.units.text(most));
}

void Apart::impose(BlockList blocks, PlacementBounds& limits) const {
  for (const int other : blocks.subspan(1))
    add_relative(limits, relative::Far{least}, std::array{blocks[0], other});
}

void Apart::check(BlockList blocks, const Inspection& inspection) const {
  for (const int other : blocks.subspan(1)) {
    const auto way = [&](Axis axis) {
      return static_cast<double>(
          std::max<Coord>(0, gap(inspection.box(blocks[0]), inspection.box(other), axis)));
    };
    if (const double lack = static_cast<double>(least) - std::hypot(way(Axis::x), way(Axis::y));
        lack > 0)
      inspection.report_pair(blocks[0], other, "is {} too near to",
                             static_cast<Coord>(std::ceil(lack)));
  }
}

std::string Apart::conflict(BlockList blocks, const Design& design,
                            const PlacementBounds& limits) const {
  const auto room_of = [&](int block) {
    const BlockBounds& own = limits.blocks[block];
    const Coord side = design.blocks[block].size.longer();
    const Rect room = design.chip ? intersection(own.region, design.chip->floor.die) : own.region;
    return design.blocks[block].soft ? room
                                     : intersection(room, grown(own.corner, {0, 0, side, side}));
  };
  for (const int other : blocks.subspan(1)) {
    const Rect a = room_of(blocks[0]);
    const Rect b = room_of(other);
    const auto widest_gap = [&](Axis axis) {
      const Coord span = std::max(a.high()[axis] - b.low()[axis], b.high()[axis] - a.low()[axis]);
      return static_cast<double>(std::max<Coord>(
          0, span - least_side(design.blocks[blocks[0]]) - least_side(design.blocks[other])));
    };
    if (std::hypot(widest_gap(Axis::x), widest_gap(Axis::y)) < static_cast<double>(least))
      return fmt::format("blocks '{}' and '{}' have no room to be {} apart",
                         design.blocks[blocks[0]].name, design.blocks[other].name,
                         design.units.text(least));
  }
  return "";
}

}  // namespace quoin
