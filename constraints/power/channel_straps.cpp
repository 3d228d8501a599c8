#include "constraints/power/channel_straps.hpp"

#include "constraints/power/layout.hpp"
#include "floorplan/geometry/region.hpp"
#include "floorplan/technology/tracks.hpp"

namespace quoin::power {
namespace {

/// A strap that is cut short leaves a smaller channel, which gets its own in the next round.
constexpr int most_rounds = 500;

/// Rails on several layers lie on each other, so the highest stands for all.
LayerId as_wired(const PowerGrid& grid, LayerId layer) {
  return std::ranges::count(grid.rails, layer, &StrapRule::layer) > 0 ? grid.rails.back().layer
                                                                      : layer;
}

/// The lowest straps that the layer connects up to. Null if there are none.
const StrapRule* feeder_of(const PowerGrid& grid, LayerId layer) {
  const StrapRule* lowest = nullptr;
  for (const auto& [lower, upper] : grid.core.connections) {
    for (const StrapRule& rule : grid.core.straps) {
      if (as_wired(grid, lower) == layer && rule.layer == upper &&
          (lowest == nullptr || upper < lowest->layer))
        lowest = &rule;
    }
  }
  return lowest;
}

struct Stretch {
  Coord low;
  Coord high;
};

/// Where a group of straps may start in a channel.
struct Starts {
  std::vector<Stretch> free;
  Stretch bounds;
  /// Beyond this a start is free, but too near the core's far edge.
  Coord last;
  Lattice grid;

  /// Tries `middle`, then all that halving steps lead to below it, and then those above.
  std::optional<Coord> first_from(Coord middle, Coord step) const {
    const auto has_any_within = [&](Coord reach) {
      return std::ranges::any_of(free, [&](Stretch one) {
        return one.low <= middle + reach && middle - reach <= one.high;
      });
    };
    if (has_any_within(0)) return middle <= last ? std::optional(middle) : std::nullopt;
    step = grid.at_or_below(step);
    if (step <= 0 || middle < bounds.low || middle > bounds.high || !has_any_within(2 * step))
      return std::nullopt;
    const std::optional<Coord> below = first_from(middle - step, step / 2);
    return below ? below : first_from(middle + step, step / 2);
  }
};

/// The straps that are added for a channel.
struct Repair {
  OpenChannel channel;
  StrapRule rule;
  /// Where they begin and end.
  Rect ends;
  std::vector<PowerWire> straps;
};

enum class Growth : std::uint8_t { none, takes_more_wires };

class ChannelStraps {
 public:
  ChannelStraps(const PowerGrid& grid, const Chip& chip, const Rect& core, Wiring& wiring,
                Growth growth)
      : grid_(grid),
        chip_(chip),
        library_(chip.library),
        core_(core),
        with_rails_(with_outer_rails(grid, core)),
        wiring_(wiring),
        growth_(growth),
        repair_index_(wiring.new_index()) {}

  /// Returns those that are left.
  std::vector<OpenChannel> serve_all() {
    std::vector<OpenChannel> channels = open_channels();
    for (int round = 0; round < most_rounds && serve(channels); ++round) channels = open_channels();
    const auto first_new = static_cast<int>(wiring_.wires().size());
    for (const Repair& repair : repairs_) {
      wiring_.unblock(repair.straps);
      wiring_.lay(repair.straps, no_macro);
    }
    connect_core(grid_, wiring_, first_new);
    return channels;
  }

  bool has_grown() const { return has_grown_; }

  std::vector<OpenChannel> open_channels() {
    std::vector<OpenChannel> channels;
    if (!grid_.rails.empty() && !grid_.rows.empty()) {
      const Coord pitch = 2 * grid_.rows[0].box.height();
      find_channels(PowerWire::Kind::rail, grid_.rails.back().layer, {0, pitch, 0, pitch},
                    channels);
    }
    std::set<LayerId> seen;
    for (const StrapRule& rule : grid_.core.straps) {
      Point pitch;
      pitch[library_.layers[rule.layer].axis] = rule.pitch;
      if (seen.insert(rule.layer).second)
        find_channels(PowerWire::Kind::strap, rule.layer, {pitch.x, pitch.y, pitch.x, pitch.y},
                      channels);
    }
    return channels;
  }

 private:
  /// False if nothing changes. pdngen then stops with an error, or goes round for ever.
  bool serve(std::span<const OpenChannel> channels) {
    std::vector<Rect> served;
    bool has_changed = false;
    for (const OpenChannel& channel : channels) {
      for (const int index : repair_index_.touching(channel.area)) {
        Repair& repair = repairs_[index];
        if (repair.rule.layer != channel.feeder->layer || repair.channel.area != channel.area ||
            is_thinnest(repair.rule))
          continue;
        const std::vector<PowerWire> before = repair.straps;
        wiring_.unblock(before);
        repair.channel.supplies.insert(channel.supplies.begin(), channel.supplies.end());
        if (try_thinner(repair)) served.push_back(channel.area);
        wiring_.block(repair.straps);
        has_changed = has_changed || !std::ranges::equal(before, repair.straps, {}, &PowerWire::box,
                                                         &PowerWire::box);
      }
    }
    for (const OpenChannel& channel : channels) {
      // One in line with a new strap waits to see what that reaches.
      const auto is_in_line = [&](const Rect& area) {
        return intersection(area, channel.area).size().longer() > 0;
      };
      if (std::ranges::any_of(served, is_in_line) || !add_repair(channel)) continue;
      served.push_back(channel.area);
      has_changed = true;
    }
    return has_changed;
  }

  /// On the tracks if any strap survives there; else thinner; else off them.
  bool add_repair(const OpenChannel& channel) {
    Repair repair{channel, *channel.feeder, channel.area};
    StrapRule& rule = repair.rule;
    const bool is_of_rails = !grid_.rails.empty() && channel.layer == grid_.rails.back().layer;
    if (library_.layers[rule.layer].axis ==
        (is_of_rails ? Axis::y : library_.layers[channel.layer].axis))
      return false;
    rule.most_groups = 1;
    rule.snaps_to_tracks = true;
    if (!fit(repair)) return false;
    if (!build(repair) && (is_thinnest(rule) || !try_thinner(repair))) {
      rule.snaps_to_tracks = false;
      if (!build(repair)) return false;
    }
    wiring_.block(repair.straps);
    repair_index_.add(static_cast<int>(repairs_.size()),
                      hull(repair.ends, grown(channel.area, channel.feeder->group_width())));
    repairs_.push_back(std::move(repair));
    return true;
  }

  /// If no offset is found, the last one stays.
  bool try_thinner(Repair& repair) const {
    make_thinner(repair.rule);
    fit(repair);
    return build(repair);
  }

  bool is_thinnest(const StrapRule& rule) const {
    StrapRule thinner = rule;
    return !make_thinner(thinner) &&
           rule.spacing <= library_.layers[rule.layer].spacing_for(rule.width);
  }

  bool is_fed_by_repair(const Wire& wire) const {
    return std::ranges::any_of(repair_index_.touching(wire.box), [&](int index) {
      const Repair& repair = repairs_[index];
      return repair.channel.layer == wire.layer &&
             std::ranges::any_of(repair.straps, [&](const PowerWire& strap) {
               return wiring_.may_connect(wire, strap);
             });
    });
  }

  void find_channels(PowerWire::Kind kind, LayerId layer, const Margins& reach,
                     std::vector<OpenChannel>& channels) {
    const StrapRule* feeder = feeder_of(grid_, layer);
    if (feeder == nullptr) return;
    const bool is_of_rails = kind == PowerWire::Kind::rail;
    std::vector<const Wire*> open;
    std::vector<Rect> surroundings;
    ShapeIndex open_index = wiring_.new_index();
    for (const Wire& wire : wiring_.wires()) {
      if (wire.kind != kind || wire.layer != layer || wire.has_via_above ||
          !(is_of_rails || wire.has_via_below) || wiring_.leaves_window(wire) ||
          is_fed_by_repair(wire))
        continue;
      open_index.add(static_cast<int>(open.size()), wire.box);
      open.push_back(&wire);
      surroundings.push_back(grown(wire.box, reach));
    }
    std::vector<Rect> parts = united(surroundings);
    for (Rect& part : parts) part = intersection(part, with_rails_);
    std::ranges::sort(parts, {},
                      [](const Rect& part) { return std::pair(part.left, part.bottom); });
    for (const Rect& part : parts) {
      OpenChannel channel{.area = part, .layer = layer, .feeder = feeder};
      int count = 0;
      // The second pass takes the wires that the first met before the channel had grown to them.
      for (int pass = 0; pass < 2; ++pass) {
        count = 0;
        const auto area = [&] { return growth_ == Growth::none ? part : channel.area; };
        std::vector<int> near = open_index.touching(area());
        for (std::size_t next = 0; next < near.size();) {
          const int index = near[next++];
          const Wire* wire = open[index];
          const Rect before = area();
          if (!overlap(wire->box, before)) continue;
          has_grown_ = has_grown_ || !overlap(wire->box, part);
          const Rect box = intersection(wire->box, with_rails_);
          channel.wires = count++ == 0 ? box : hull(channel.wires, box);
          channel.area = hull(channel.area, box);
          channel.supplies.insert(wire->supply);
          if (area() == before) continue;
          near = open_index.touching(area());
          next = std::ranges::upper_bound(near, index) - near.begin();
        }
      }
      // A lone strap is left as it is.
      if (count <= (is_of_rails ? 0 : 1)) continue;
      const auto [low, high] = between_edge_straps(channel.area, feeder->layer);
      channel.room = spanning(channel.area, library_.layers[feeder->layer].axis, low, high);
      channels.push_back(std::move(channel));
    }
  }

  /// False if it is as thin as can be.
  bool make_thinner(StrapRule& rule) const {
    const Coord least = std::max(library_.layers[rule.layer].wire_width, library_.grid);
    if (rule.width <= least) return false;
    rule.width = std::max(least, Lattice(2 * library_.grid).at_or_below(rule.width / 2));
    return true;
  }

  /// Sets the offset. The straps come closer together and get thinner until they have room.
  bool fit(Repair& repair) const {
    const OpenChannel& channel = repair.channel;
    StrapRule& rule = repair.rule;
    rule.supplies.assign(channel.supplies.begin(), channel.supplies.end());
    if (set_offset(channel, rule)) return true;
    do {
      rule.spacing = library_.layers[rule.layer].spacing_for(rule.width);
      if (set_offset(channel, rule)) return true;
    } while (make_thinner(rule));
    return false;
  }

  /// A strap along an edge of the area narrows it, and so does the next one beside that.
  Stretch between_edge_straps(const Rect& area, LayerId layer) const {
    const Axis axis = library_.layers[layer].axis;
    Stretch left{area.low()[axis], area.high()[axis]};
    const std::vector<Obstacle> near = wiring_.obstacles_at(layer, grown(area, 1));
    for (Coord width = unbounded; left.high - left.low < width;) {
      width = left.high - left.low;
      for (const Obstacle& strap : near) {
        if (strap.spacing == 0 || !overlap(grown(strap.box, 1), area)) continue;
        const Coord low = strap.box.low()[axis] - strap.spacing;
        const Coord high = strap.box.high()[axis] + strap.spacing;
        if (low < left.high && left.high <= high) left.high = low;
        if (low <= left.low && left.low < high) left.low = high;
      }
    }
    return left;
  }

  bool set_offset(const OpenChannel& channel, StrapRule& rule) const {
    const Axis axis = library_.layers[rule.layer].axis;
    const Coord width = rule.group_width();
    const Coord spacing = library_.layers[rule.layer].spacing_for(width);
    const Coord low = channel.room.low()[axis];
    const Coord high = channel.room.high()[axis];
    const Rect near =
        spanning(channel.wires, axis, std::min(low, high) - spacing, std::max(low, high) + spacing);
    std::vector<Rect> cuts;
    for (int layer = channel.layer.index() + 1; layer <= rule.layer.index(); ++layer) {
      for (const Obstacle& obstacle : wiring_.obstacles_at(LayerId(layer), near)) {
        const Rect box = grown(obstacle.box, obstacle.spacing);
        if (gap(box, channel.wires, across(axis)) < 0) cuts.push_back(grown(box, spacing));
      }
    }
    Starts starts{{},
                  {low, high - width},
                  core_.high()[axis] - rule.width / 2 - width,
                  Lattice(library_.grid)};
    for (const Rect& free : stretches_between(channel.room, axis, cuts)) {
      if (free.size()[axis] >= width)
        starts.free.push_back({free.low()[axis], free.high()[axis] - width});
    }
    const std::optional<Coord> start =
        starts.first_from(starts.grid.at_or_below((low + high - width) / 2), (high - low) / 4);
    if (start) rule.offset = *start + rule.width / 2 - core_.low()[axis];
    return start.has_value();
  }

  /// Only what crosses the channel's wires stays. False if nothing does.
  bool build(Repair& repair) const {
    const Rect& ends = repair.ends;
    repair.straps =
        wiring_.cut(strap_wires(repair.rule, {core_, {ends, ends, ends}}, chip_), no_macro);
    std::erase_if(repair.straps, [&](const PowerWire& one) {
      return !overlap(grown(one.box, 1), repair.channel.wires);
    });
    if (repair.straps.empty()) return false;
    repair.ends = repair.straps[0].box;
    for (PowerWire& strap : repair.straps) {
      strap.kind = PowerWire::Kind::channel_strap;
      repair.ends = hull(repair.ends, strap.box);
    }
    return true;
  }

  const PowerGrid& grid_;
  const Chip& chip_;
  const Library& library_;
  Rect core_;
  Rect with_rails_;
  Wiring& wiring_;
  Growth growth_;
  bool has_grown_ = false;
  std::vector<Repair> repairs_;
  /// By the room in which their straps may come to lie.
  ShapeIndex repair_index_;
};

}  // namespace

// Which wires join a channel as it grows depends on an order that is pdngen's own. Where that
// matters, the grid must work either way.
std::vector<OpenChannel> add_channel_straps(const PowerGrid& grid, const Chip& chip,
                                            const Rect& core, Wiring& wiring) {
  if (ChannelStraps(grid, chip, core, wiring, Growth::none).open_channels().empty()) return {};
  Wiring other = wiring;
  ChannelStraps growing(grid, chip, core, wiring, Growth::takes_more_wires);
  std::vector<OpenChannel> left = growing.serve_all();
  if (!left.empty() || !growing.has_grown()) return left;
  left = ChannelStraps(grid, chip, core, other, Growth::none).serve_all();
  if (!left.empty()) std::swap(wiring, other);
  return left;
}

void connect_core(const PowerGrid& grid, Wiring& wiring, int first_new) {
  for (const auto& [lower, upper] : grid.core.connections) {
    if (as_wired(grid, lower) < upper)
      wiring.connect({as_wired(grid, lower), upper}, no_macro, Rect::everywhere(), first_new);
  }
}

}  // namespace quoin::power
