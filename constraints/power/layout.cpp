#include "constraints/power/layout.hpp"

#include "floorplan/technology/tracks.hpp"

namespace quoin::power {
namespace {

Coord nearest_track(std::span<const Tracks> all, Coord at, Coord least) {
  std::optional<Coord> best;
  for (const auto& [start, step] : all) {
    const Lattice lines(step, {start});
    for (const Coord line : {lines.at_or_below(at), lines.at_or_above(std::max(at, least))}) {
      if (line >= least && (!best || std::abs(line - at) < std::abs(*best - at))) best = line;
    }
  }
  return best.value_or(at);
}

}  // namespace

std::vector<PowerWire> ring_wires(const RingRule& ring, const Rect& around) {
  const auto& [upright, level] = ring.sides;
  std::vector<PowerWire> wires;
  Rect inner = grown(ring.base(around), ring.offsets);
  for (const int supply : ring.supplies) {
    const Rect outer = grown(inner, {upright.width, level.width, upright.width, level.width});
    const auto add = [&](LayerId layer, Axis axis, Coord low, Coord high) {
      wires.push_back({PowerWire::Kind::ring, layer, spanning(outer, axis, low, high), supply});
    };
    add(upright.layer, Axis::x, outer.left, inner.left);
    add(upright.layer, Axis::x, inner.right, outer.right);
    add(level.layer, Axis::y, outer.bottom, inner.bottom);
    add(level.layer, Axis::y, inner.top, outer.top);
    inner = grown(outer, {upright.spacing, level.spacing, upright.spacing, level.spacing});
  }
  return wires;
}

std::vector<PowerWire> strap_wires(const StrapRule& rule, const GridArea& area, const Chip& chip) {
  const Axis axis = chip.library.layers[rule.layer].axis;
  const Rect& die = chip.floor.die;
  const Coord last = area.box.high()[axis];
  std::vector<PowerWire> wires;
  Coord least = -unbounded;
  for (int group = 0; rule.most_groups == 0 || group < rule.most_groups; ++group) {
    Coord middle = area.box.low()[axis] + rule.offset + group * rule.pitch;
    for (const int supply : rule.supplies) {
      if (rule.snaps_to_tracks)
        middle = nearest_track(chip.floor.tracks[rule.layer], middle, least);
      if (middle > last) return wires;
      const Coord low = middle - rule.width / 2;
      if (low >= die.low()[axis] && low + rule.width <= die.high()[axis])
        wires.push_back(
            {PowerWire::Kind::strap, rule.layer,
             spanning(area.ends[static_cast<int>(rule.end)], axis, low, low + rule.width), supply});
      least = middle += rule.width + rule.spacing;
    }
  }
  return wires;
}

std::vector<PowerWire> rail_wires(const StrapRule& rule, const GridArea& area,
                                  std::span<const PowerRow> rows) {
  const Rect& ends = rule.end == StrapEnd::core ? area.box : area.ends[static_cast<int>(rule.end)];
  std::vector<PowerWire> pieces;
  for (const auto& [box, has_power_on_top] : rows) {
    for (const Coord edge : {box.bottom, box.top}) {
      const Coord low = edge - rule.width / 2;
      pieces.push_back({PowerWire::Kind::rail,
                        rule.layer,
                        {box.left == area.box.left ? ends.left : box.left, low,
                         box.right == area.box.right ? ends.right : box.right, low + rule.width},
                        has_power_on_top == (edge == box.top) ? power_supply : ground_supply});
    }
  }
  std::ranges::sort(pieces, {}, [](const PowerWire& rail) {
    return std::tuple(rail.box.bottom, rail.supply, rail.box.left);
  });
  std::vector<PowerWire> rails;
  for (const PowerWire& piece : pieces) {
    if (!rails.empty() && rails.back().supply == piece.supply &&
        overlap(rails.back().box, piece.box)) {
      rails.back().box = hull(rails.back().box, piece.box);
    } else {
      rails.push_back(piece);
    }
  }
  return rails;
}

void add_row_pieces(const PowerRow& row, std::span<const Rect> cuts, Coord site_width,
                    std::vector<PowerRow>& pieces) {
  // tapcell drops a piece that is shorter.
  constexpr Coord least_sites = 2;
  std::vector<Rect> own;
  std::ranges::copy_if(cuts, std::back_inserter(own),
                       [&](const Rect& cut) { return overlap(cut, row.box); });
  std::ranges::sort(own, {}, [](const Rect& cut) { return std::pair(cut.left, cut.right); });
  own.push_back({row.box.right, 0, 0, 0});
  const Lattice sites(site_width, {row.box.left});
  const std::size_t before = pieces.size();
  // cut_rows goes on after each cut in turn, even if an earlier one reaches further. It then cuts
  // the pieces again, but for the first, which may so stay on a macro.
  for (Coord from = row.box.left, furthest = from; const Rect& cut : own) {
    const Rect piece = spanning(row.box, Axis::x, pieces.size() == before ? from : furthest,
                                sites.at_or_below(cut.left));
    if (piece.width() >= least_sites * site_width) pieces.push_back({piece, row.has_power_on_top});
    from = sites.at_or_above(cut.right);
    furthest = std::max(furthest, from);
  }
}

std::vector<Rect> stretches_between(const Rect& box, Axis axis, std::vector<Rect> cuts) {
  std::ranges::sort(cuts, {}, [&](const Rect& cut) { return cut.low()[axis]; });
  cuts.push_back(spanning(box, axis, unbounded, unbounded));
  std::vector<Rect> stretches;
  Coord from = box.low()[axis];
  for (const Rect& cut : cuts) {
    if (const Coord to = std::min(cut.low()[axis], box.high()[axis]); from < to)
      stretches.push_back(spanning(box, axis, from, to));
    from = std::max(from, cut.high()[axis]);
  }
  return stretches;
}

}  // namespace quoin::power
