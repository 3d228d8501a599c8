#include "placers/chip/coarse/model_builder.hpp"

#include <numeric>
#include <utility>

#include "constraints/feasibility/cell_room.hpp"
#include "floorplan/metrics/wirelength.hpp"

namespace quoin {
namespace {

struct ModelParameters {
  /// Shared out among the macros, within the next two bounds.
  int macro_ports = Tuned("modelling.macro_ports", 96);
  int fewest_ports = Tuned("modelling.fewest_ports", 2);
  int most_ports = Tuned("modelling.most_ports", 6);
  /// Pins that lie within this share of their macro's longer side need no second port.
  double port_reach = Tuned("modelling.port_reach", 0.2);
  /// A tree over more pins than this grows beyond their half perimeter, by that power of them.
  double plain_net = Tuned("modelling.plain_net", 3);
  double tree_exponent = Tuned("modelling.tree_exponent", 0.3);
  double work_per_pin = Tuned("modelling.work_per_pin", 1.5e-8);
};
const ModelParameters modelling;

/// The weight for each pair of `count` pins that are spread evenly, to add up to their tree.
double pair_share(double count) {
  return 6 / (count * (count + 1)) *
         std::pow(std::max(1.0, count / modelling.plain_net), modelling.tree_exponent);
}

}  // namespace

class ModelBuilder::Assembly {
 public:
  Assembly(const ModelBuilder& builder, const Layout& layout, const ModelScope& scope)
      : builder_(builder),
        problem_(builder.problem_),
        netlist_(builder.netlist_),
        level_(netlist_[layout.level]),
        layout_(layout),
        scope_(scope),
        port_of_(level_.point_count(), -1) {
    model_.origin = to_vector2(to_real(scope.window.low()));
    model_.unit = static_cast<float>(std::sqrt(1 + scope.window.real_area()));
    model_.size = place_of(to_real(scope.window.high()));
    model_.edge_distance = &builder.edge_distance_;
  }

  CoarseModel finished() && {
    for (const int macro : scope_.hard_macros) add_macro(macro);
    model_.macro_count = static_cast<int>(model_.bodies.size());
    add_groups();
    add_obstacles();
    add_nets();
    return std::move(model_);
  }

 private:
  Vector2 length_of(RealPoint length) const { return to_vector2(length) * (1 / model_.unit); }
  Vector2 place_of(RealPoint place) const { return length_of(place - to_real(model_.origin)); }
  FloatBox box_from(RealPoint origin, const Rect& box) const {
    return {length_of(to_real(box.low()) - origin), length_of(to_real(box.high()) - origin)};
  }
  FloatBox box_of(const Rect& box) const { return box_from(to_real(model_.origin), box); }

  /// Halves the widest set of pins until there are enough. Returns their middles.
  std::vector<RealPoint> add_ports(int macro) {
    const auto offset = [&](int pin) { return netlist_.macro_pins()[pin].offset; };
    const int most = std::clamp(modelling.macro_ports / static_cast<int>(scope_.hard_macros.size()),
                                modelling.fewest_ports, modelling.most_ports);
    std::vector<std::vector<int>> sets{builder_.pins_of_[macro]};
    if (sets[0].empty()) return {};
    while (std::ssize(sets) < most) {
      double widest =
          modelling.port_reach * static_cast<double>(problem_.design.blocks[macro].size.longer());
      std::optional<std::tuple<std::size_t, Axis, double>> cut;
      for (std::size_t set = 0; set < sets.size(); ++set) {
        Bounds bounds;
        for (const int pin : sets[set]) bounds.add(offset(pin));
        for (const Axis axis : both_axes) {
          if (bounds.high[axis] - bounds.low[axis] <= widest) continue;
          widest = bounds.high[axis] - bounds.low[axis];
          cut = {set, axis, bounds.low[axis] + widest / 2};
        }
      }
      if (!cut) break;
      const auto is_above = [&](int pin) {
        return offset(pin)[std::get<Axis>(*cut)] > std::get<double>(*cut);
      };
      std::vector<int> above;
      std::ranges::copy_if(sets[std::get<0>(*cut)], std::back_inserter(above), is_above);
      std::erase_if(sets[std::get<0>(*cut)], is_above);
      sets.push_back(std::move(above));
    }
    std::vector<RealPoint> middles;
    for (const std::vector<int>& set : sets) {
      RealPoint sum;
      for (const int pin : set) {
        sum = sum + offset(pin);
        port_of_[netlist_.first_macro_pin() + pin] = static_cast<int>(body_of_port_.size());
      }
      const auto count = static_cast<double>(set.size());
      middles.push_back({sum.x / count, sum.y / count});
      body_of_port_.push_back(static_cast<int>(model_.bodies.size()));
    }
    return middles;
  }

  /// Nothing if it does not fit the core that way.
  std::optional<BodyPose> pose_of(int macro, Orient orient,
                                  std::span<const RealPoint> ports) const {
    const BlockBounds& limits = problem_.limits.blocks[macro];
    const PlacedBlock placed{Rect::at({}, oriented(layout_.macros[macro].shape(), orient)), orient};
    const RealPoint center = placed.box.center();
    const Rect footprint = limits.footprint(placed);
    const auto corners_within = [](const Rect& room, const Rect& box) {
      return Rect{room.left - box.left, room.bottom - box.bottom, room.right - box.right,
                  room.top - box.top};
    };
    Rect range = problem_.corner_range(macro, placed);
    if (range.is_inverted()) return std::nullopt;
    const Rect access = grown(placed.box, builder_.channels_.needed(macro, orient));
    for (const Rect& narrower : {corners_within(scope_.window, footprint),
                                 corners_within(problem_.design.chip->floor.die, access)}) {
      if (!intersection(range, narrower).is_inverted()) range = intersection(range, narrower);
    }
    const Margins channels = builder_.channels_.beyond_halos(macro, orient, scope_.channel_factor);
    BodyPose pose{.orient = orient,
                  .outline = box_from(center, grown(footprint, channels)),
                  .closed = box_from(center, closed_to_cells(problem_.design, limits, placed)),
                  .range = box_of(range).moved(length_of(center))};
    for (const RealPoint port : ports) pose.ports.push_back(length_of(oriented(port, orient)));
    return pose;
  }

  void add_macro(int macro) {
    Body body{.macro = macro, .first_port = static_cast<int>(body_of_port_.size())};
    const std::vector<RealPoint> ports = add_ports(macro);
    BodyPlace place{0, place_of(layout_.macros[macro].box.center())};
    for (const Orient orient : all_orients) {
      if (!problem_.limits.blocks[macro].orients.contains(orient)) continue;
      std::optional<BodyPose> pose = pose_of(macro, orient, ports);
      if (!pose) continue;
      if (orient == layout_.macros[macro].orient) place.pose = static_cast<int>(body.poses.size());
      body.poses.push_back(std::move(*pose));
    }
    QUOIN_ASSERT(!body.poses.empty());
    model_.bodies.push_back(std::move(body));
    model_.start.push_back(place);
  }

  void add_groups() {
    struct Mass {
      double area = 0;
      RealPoint moment;
      Rect room;
    };
    const std::vector<int>& group_of = scope_.groups.of_point;
    std::vector<Mass> masses(scope_.groups.count, {.room = scope_.window});
    const int first_port = static_cast<int>(body_of_port_.size());
    for (int point = 0; point < level_.point_count(); ++point) {
      if (group_of[point] < 0) continue;
      Mass& mass = masses[group_of[point]];
      const double area = 1 + builder_.grouper_.area_of(point);
      mass.area += area;
      mass.moment = mass.moment + RealPoint{area * layout_.at[point].x, area * layout_.at[point].y};
      port_of_[point] = first_port + group_of[point];
      if (point < problem_.size()) {
        for (const int pin : builder_.pins_of_[point])
          port_of_[netlist_.first_macro_pin() + pin] = port_of_[point];
      } else if (const int zone = level_.clusters[point - level_.first_cluster].zone;
                 zone != CellZones::none) {
        mass.room = netlist_.zones()[zone].box;
      }
    }
    for (const auto& [area, moment, room] : masses) {
      const auto half = static_cast<float>(std::sqrt(area) / 2 / model_.unit);
      const FloatBox square{{-half, -half}, {half, half}};
      const FloatBox range{box_of(room).low + square.high, box_of(room).high + square.low};
      model_.bodies.push_back(
          {.first_port = static_cast<int>(body_of_port_.size()),
           .poses = {{.outline = square, .closed = square, .ports = {{}}, .range = range}}});
      model_.start.push_back({0, place_of({moment.x / area, moment.y / area})});
      body_of_port_.push_back(static_cast<int>(model_.bodies.size()) - 1);
    }
  }

  void add_obstacles() {
    const auto add = [&](std::vector<FloatBox>& boxes, const Rect& box) {
      if (overlap(grown(box, 1), scope_.window)) boxes.push_back(box_of(box));
    };
    for (int macro = 0; macro < problem_.size(); ++macro) {
      if (scope_.groups.of_point[macro] >= 0 || problem_.design.blocks[macro].is_overlay ||
          std::ranges::binary_search(scope_.hard_macros, macro))
        continue;
      const BlockBounds& limits = problem_.limits.blocks[macro];
      const PlacedBlock& placed = layout_.macros[macro];
      add(model_.closed_to_macros, grown(limits.footprint(placed),
                                         builder_.channels_.beyond_halos(macro, placed.orient, 1)));
      add(model_.closed_to_cells, closed_to_cells(problem_.design, limits, placed));
    }
    for (const Keepout& keepout : problem_.limits.keepouts) {
      if (keepout.binds.empty()) add(model_.closed_to_macros, keepout.box);
      if (keepout.is_closed_to_cells()) add(model_.closed_to_cells, keepout.box);
    }
  }

  /// At first the knots hold the weights of the anchors that lie there.
  void add_anchor(int port, RealPoint at, double weight) {
    for (const Axis axis : both_axes) {
      const double knot =
          std::clamp<double>(place_of(at)[axis] / model_.size[axis], 0, 1) * AnchorCurve::steps;
      auto& knots = model_.anchors[port][static_cast<int>(axis)].knots;
      const auto before = static_cast<int>(knot);
      knots[before] += static_cast<float>(weight * (1 - (knot - before)));
      knots[before + 1] += static_cast<float>(weight * (knot - before));
    }
  }

  void sum_anchors() {
    for (std::array<AnchorCurve, 2>& curves : model_.anchors) {
      for (const Axis axis : both_axes) {
        auto& knots = curves[static_cast<int>(axis)].knots;
        const auto weights = std::exchange(knots, {});
        const float step = model_.size[axis] / AnchorCurve::steps;
        for (int from = 0; from < std::ssize(knots); ++from) {
          for (int to = 0; weights[from] > 0 && to < std::ssize(knots); ++to)
            knots[to] += weights[from] * step * static_cast<float>(std::abs(to - from));
        }
      }
    }
  }

  void add_net(std::span<const int> ports, const Bounds& fixed, bool has_loose_pin, double weight) {
    const auto count = static_cast<double>(ports.size());
    const double each = weight * pair_share(count + (fixed.empty() ? 0 : 1));
    for (const int port : ports) {
      for (const int other : ports) {
        if (body_of_port_[other] != body_of_port_[port])
          model_.weights[port * model_.padded_ports + other] += static_cast<float>(each);
      }
      if (!fixed.empty()) {
        add_anchor(port, fixed.low, each / 2);
        add_anchor(port, fixed.high, each / 2);
      } else if (has_loose_pin) {
        model_.edge_weights[port] += static_cast<float>(weight / count);
      }
    }
  }

  void add_nets() {
    const int port_count = static_cast<int>(body_of_port_.size());
    model_.padded_ports = (port_count / CoarseModel::lanes + 1) * CoarseModel::lanes;
    model_.weights.resize(static_cast<std::size_t>(port_count) * model_.padded_ports);
    model_.anchors.resize(port_count);
    model_.edge_weights.resize(port_count);
    std::vector<int> ports;
    for (int net = 0; net < level_.nets.size(); ++net) {
      ports.clear();
      Bounds fixed;
      Bounds all;
      bool has_loose_pin = false;
      for (const int point : level_.nets[net]) {
        all.add(to_real(layout_.at[point]));
        if (port_of_[point] >= 0) {
          if (std::ranges::count(ports, port_of_[point]) == 0) ports.push_back(port_of_[point]);
        } else if (point < netlist_.first_macro_pin() && builder_.is_loose_[point]) {
          has_loose_pin = true;
        } else {
          fixed.add(to_real(layout_.at[point]));
        }
      }
      const float weight = level_.nets.weights[net];
      if (ports.empty()) continue;
      add_net(ports, fixed, has_loose_pin, weight);
      model_.wire_scale +=
          weight * static_cast<float>(std::min(all.half_perimeter() / model_.unit, 2.0));
    }
    sum_anchors();
    // In a layout that is still one heap, the wires are far shorter than they will be.
    float area = 0;
    for (const Body& body : model_.bodies) area += body.poses[0].outline.area();
    const float mean_side = std::sqrt(area / static_cast<float>(model_.bodies.size() + 1));
    model_.wire_scale = std::max(
        model_.wire_scale,
        mean_side * std::accumulate(model_.weights.begin(), model_.weights.end(), 0.0F) * 0.75F);
  }

  const ModelBuilder& builder_;
  const Problem& problem_;
  const MultilevelNetlist& netlist_;
  const Level& level_;
  const Layout& layout_;
  const ModelScope& scope_;
  CoarseModel model_;
  /// By point, or -1 for one that stays.
  std::vector<int> port_of_;
  std::vector<int> body_of_port_;
};

ModelBuilder::ModelBuilder(const Problem& problem, const MultilevelNetlist& netlist,
                           const PinChannels& channels)
    : problem_(problem),
      netlist_(netlist),
      channels_(channels),
      grouper_(problem, netlist),
      edge_distance_(problem, static_cast<int>(netlist.loose_terminals().size())),
      is_loose_(netlist.first_macro_pin()),
      pins_of_(problem.size()) {
  for (const TerminalId terminal : netlist.loose_terminals())
    is_loose_[netlist.point_of(terminal)] = true;
  for (const PinRule& rule : problem.constraints.pin_rules) {
    for (const TerminalId terminal : rule.terminals) is_loose_[netlist.point_of(terminal)] = false;
  }
  for (int pin = 0; pin < std::ssize(netlist.macro_pins()); ++pin) {
    if (netlist[0].point_weights[netlist.first_macro_pin() + pin] > 0)
      pins_of_[netlist.macro_pins()[pin].macro].push_back(pin);
  }
}

CoarseModel ModelBuilder::built(const Layout& layout, const ModelScope& scope,
                                Worker& worker) const {
  QUOIN_ASSERT(layout.level == netlist_.coarsest());
  worker.work +=
      modelling.work_per_pin * static_cast<double>(netlist_[layout.level].nets.points.size());
  return Assembly(*this, layout, scope).finished();
}

}  // namespace quoin
