#include "constraints/power/wiring.hpp"

#include <numeric>

#include "constraints/power/layout.hpp"

namespace quoin::power {
namespace {

/// A via needs this share of the widest wire width in its stack. On a rail, or across a pin,
/// its enclosure must fit too.
constexpr double via_share = 0.77;

bool touch(const Rect& a, const Rect& b) {
  return !intersection(a, b).is_inverted();
}

bool hinders(const Obstacle& obstacle, int macro) {
  return obstacle.macro == no_macro || obstacle.macro != macro;
}

}  // namespace

Wiring::Wiring(const Library& library, int supply_count, const Rect& window, const ShapeIndex& bins)
    : library_(&library),
      supply_count_(supply_count),
      window_(window),
      bins_(bins),
      wire_index_(library.layers.size(), bins),
      obstacle_index_(library.layers.size(), bins),
      parents_(supply_count),
      has_source_(supply_count) {
  std::iota(parents_.begin(), parents_.end(), 0);
}

void Wiring::for_each_obstacle(LayerId layer, const Rect& box, auto visit) const {
  obstacle_index_[layer].for_each_touching(box, [&](int id) {
    if (const std::optional<Obstacle>& obstacle = obstacles_[id]) visit(*obstacle);
  });
}

void Wiring::block(LayerId layer, const Obstacle& obstacle) {
  obstacle_index_[layer].add(static_cast<int>(obstacles_.size()),
                             grown(obstacle.box, obstacle.spacing));
  obstacles_.emplace_back(obstacle);
}

std::vector<Obstacle> Wiring::obstacles_at(LayerId layer, const Rect& box) const {
  std::vector<Obstacle> found;
  for (const int id : obstacle_index_[layer].touching(box)) {
    if (const std::optional<Obstacle>& obstacle = obstacles_[id]) found.push_back(*obstacle);
  }
  return found;
}

std::vector<PowerWire> Wiring::cut(std::span<const PowerWire> wires, int macro) const {
  std::vector<PowerWire> pieces;
  for (const PowerWire& wire : wires) {
    if (!overlap(wire.box, window_)) continue;
    const Coord spacing = library_->layers[wire.layer].spacing_for(wire.box.size().shorter());
    const Rect reach = grown(wire.box, spacing);
    std::vector<Rect> cuts;
    for_each_obstacle(wire.layer, reach, [&](const Obstacle& obstacle) {
      if (hinders(obstacle, macro) &&
          (wire.kind != PowerWire::Kind::rail || obstacle.macro == no_macro))
        cuts.push_back(grown(obstacle.box, std::max(spacing, obstacle.spacing)));
    });
    for (const Rect& box : stretches_between(wire.box, run_of(wire.box), std::move(cuts)))
      pieces.push_back({wire.kind, wire.layer, box, wire.supply});
  }
  return pieces;
}

void Wiring::add(const PowerWire& wire, int macro) {
  const auto index = static_cast<int>(wires_.size());
  wire_index_[wire.layer].add(index, wire.box);
  wires_.push_back({wire, macro});
  parents_.push_back(node_of(index));
  if (wire.kind == PowerWire::Kind::given || leaves_window(wires_.back())) {
    join(node_of(index), wire.supply);
    has_source_[wire.supply] = has_source_[wire.supply] || wire.kind != PowerWire::Kind::rail;
  }
}

void Wiring::lay(std::span<const PowerWire> wires, int macro) {
  for (const PowerWire& wire : wires) {
    if (!overlap(wire.box, window_)) continue;
    add(wire, macro);
    if (wire.kind != PowerWire::Kind::rail) block({&wire, 1});
  }
}

void Wiring::block(std::span<const PowerWire> wires) {
  for (const PowerWire& wire : wires)
    block(wire.layer,
          {wire.box, library_->layers[wire.layer].spacing_for(wire.box.size().shorter())});
}

void Wiring::unblock(std::span<const PowerWire> wires) {
  for (const PowerWire& wire : wires) {
    obstacle_index_[wire.layer].for_each_touching(wire.box, [&](int id) {
      std::optional<Obstacle>& one = obstacles_[id];
      if (one && one->box == wire.box && one->spacing > 0) one.reset();
    });
  }
}

int Wiring::add_pin(std::span<const PowerWire> shapes, int macro) {
  const auto first = static_cast<int>(wires_.size());
  for (const PowerWire& shape : shapes) {
    add(shape, macro);
    join(static_cast<int>(parents_.size()) - 1, node_of(first));
  }
  return first;
}

Rect Wiring::via_area(const PowerWire& lower, const PowerWire& upper, int macro) const {
  Rect via = intersection(lower.box, upper.box);
  if (run_of(lower.box) == run_of(upper.box) ||
      std::max(lower.kind, upper.kind) >= PowerWire::Kind::channel_strap)
    return via;
  for (const auto& [own, other] : {std::tie(lower, upper), std::tie(upper, lower)}) {
    const Axis run = run_of(own.box);
    const Rect whole = spanning(own.box, run, other.box.low()[run], other.box.high()[run]);
    if (own.box.contains(whole)) continue;
    bool is_free = true;
    for_each_obstacle(own.layer, whole, [&, &box = own.box](const Obstacle& obstacle) {
      is_free = is_free && (obstacle.box == box || !hinders(obstacle, macro));
    });
    if (is_free) via = spanning(via, run, whole.low()[run], whole.high()[run]);
  }
  return via;
}

bool Wiring::can_be_built(const Rect& via, const Wire& lower, const Wire& upper) const {
  // A via must fit where the two overlap. Only the top of a stack can use all of its wire.
  const auto is_too_thin = [&](const Wire& wire, int way) {
    const bool tops_stack = &wire == &upper && upper.layer.index() > lower.layer.index() + 1;
    const Rect& holder = tops_stack ? wire.box : via;
    return holder.size()[across(run_of(wire.box))] < library_->layers[wire.layer].via_widths[way];
  };
  if (is_too_thin(upper, 0) || is_too_thin(lower, 1) ||
      !library_->has_enough_cuts(lower.layer, upper.layer, via.size()))
    return false;
  Coord widest = 0;
  for (int layer = lower.layer.index(); layer <= upper.layer.index(); ++layer)
    widest = std::max(widest, library_->layers[LayerId(layer)].wire_width);
  Coord enough = std::llround(via_share * static_cast<double>(widest));
  if (lower.kind == PowerWire::Kind::rail) enough = widest;
  if (std::max(lower.kind, upper.kind) == PowerWire::Kind::pin &&
      run_of(lower.box) != run_of(upper.box))
    enough = 2 * widest;
  return std::ranges::all_of(both_axes, [&](Axis axis) {
    return via.size()[axis] >= std::min({lower.box.size()[axis], upper.box.size()[axis], enough});
  });
}

bool Wiring::is_obstructed(const Rect& via, const PowerWire& lower, const PowerWire& upper,
                           int macro) const {
  bool is_found = false;
  for (int layer = lower.layer.index() + 1; layer < upper.layer.index() && !is_found; ++layer) {
    for_each_obstacle(LayerId(layer), via, [&](const Obstacle& obstacle) {
      is_found = is_found || (hinders(obstacle, macro) &&
                              touch(grown(obstacle.box, obstacle.spacing), upper.box));
    });
  }
  return is_found;
}

bool Wiring::may_connect(const PowerWire& lower, const PowerWire& upper) const {
  return lower.supply == upper.supply && overlap(lower.box, upper.box) &&
         !is_obstructed(intersection(lower.box, upper.box), lower, upper, no_macro);
}

void Wiring::connect(LayerConnection layers, int macro, const Rect& area, int first_new,
                     std::vector<PowerWire>* via_metal) {
  const auto wires_on = [&](LayerId layer, const Rect& near) {
    std::vector<int> found = wires_at(layer, near);
    std::erase_if(found, [&](int index) {
      return !overlap(wires_[index].box, area) ||
             (wires_[index].macro != macro && wires_[index].macro != no_macro);
    });
    return found;
  };
  // A macro has few wires, and the straps over it are long. The core has many.
  const bool is_of_core = area == Rect::everywhere();
  std::vector<int> lowers = is_of_core ? std::vector<int>() : wires_on(layers.lower, area);
  for (const int above : wires_on(layers.upper, area)) {
    Wire& upper = wires_[above];
    if (is_of_core) lowers = wires_on(layers.lower, upper.box);
    for (const int below : lowers) {
      Wire& lower = wires_[below];
      if (lower.supply != upper.supply || std::max(below, above) < first_new ||
          !overlap(lower.box, upper.box))
        continue;
      const Rect via = via_area(lower, upper, macro);
      if (is_obstructed(via, lower, upper, macro)) continue;
      lower.has_via_above = upper.has_via_below = true;
      if (can_be_built(via, lower, upper)) {
        join(node_of(below), node_of(above));
        if (window_ == Rect::everywhere()) vias_.push_back({below, above, via});
      }
      for (int layer = lower.layer.index() + 1; via_metal != nullptr && layer < upper.layer.index();
           ++layer)
        via_metal->push_back({upper.kind, LayerId(layer), via, upper.supply});
    }
  }
}

int Wiring::piece_of(int node) const {
  while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
  return node;
}

void Wiring::feed_largest_pieces() {
  std::vector<Coord> lengths(parents_.size());
  std::vector<int> largest(supply_count_);
  std::iota(largest.begin(), largest.end(), 0);
  for (int index = 0; index < std::ssize(wires_); ++index) {
    const Wire& wire = wires_[index];
    if (wire.macro != no_macro || has_source_[wire.supply]) continue;
    const int piece = piece_of(node_of(index));
    lengths[piece] += wire.box.size().longer();
    if (lengths[piece] > lengths[largest[wire.supply]]) largest[wire.supply] = piece;
  }
  for (int supply = 0; supply < supply_count_; ++supply) join(largest[supply], supply);
}

}  // namespace quoin::power
