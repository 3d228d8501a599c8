#include "placers/legalize/press.hpp"

#include "constraints/check/overlaps.hpp"
#include "placers/common/budget.hpp"

namespace quoin {
namespace {

/// Lengths are in mean block sides.
struct PressParameters {
  /// The pressure falls from round to round. It is given as the overlap that it causes.
  int rounds = Tuned("pressing.rounds", 10);
  int steps_per_round = Tuned("pressing.steps_per_round", 150);
  double first_overlap = Tuned("pressing.first_overlap", 0.01);
  double last_overlap = Tuned("pressing.last_overlap", 3e-4);
  double step = Tuned("pressing.step", 0.12);
  double momentum = Tuned("pressing.momentum", 0.95);
  double neighbourhood = Tuned("pressing.neighbourhood", 0.4);
  /// In database units: room for the rounding of shapes.
  double clearance = Tuned("pressing.clearance", 1);
  /// Blocks that must touch share at least this much edge, or they might slip off each other.
  double least_contact = Tuned("pressing.least_contact", 0.03);
};
const PressParameters pressing;

struct Body {
  RealPoint center;
  RealPoint half;
  RealPoint force;
  /// On the half sizes.
  RealPoint swelling;
  RealPoint speed;
  /// Where its edges may be.
  RealPoint lowest;
  RealPoint highest;
  bool is_pinned = false;

  static Body of(const Rect& box) {
    return {.center = box.center(), .half = box.center() - to_real(box.low())};
  }
  double edge(Axis axis, int side) const { return center[axis] + side * half[axis]; }
  /// `side` is -1 for the low edge and 1 for the high.
  void push(Axis axis, int side, double upwards) {
    force[axis] += upwards;
    swelling[axis] += side * upwards;
  }
};

double gap(const Body& a, const Body& b, Axis axis) {
  return std::abs(a.center[axis] - b.center[axis]) - a.half[axis] - b.half[axis];
}

/// Pulls the facing edges together, or with a negative `force` pushes them apart.
void pull(Body& a, Body& b, Axis axis, double force) {
  const int side = a.center[axis] < b.center[axis] ? 1 : -1;
  a.push(axis, side, side * force);
  b.push(axis, -side, -side * force);
}

void repel(Body& a, Body& b) {
  const Axis axis = parting_axis(a, b);
  if (const double room = gap(a, b, axis) - pressing.clearance; room < 0) pull(a, b, axis, room);
}

/// Soft blocks that change shape as one.
struct ShapeGroup {
  std::vector<int> blocks;
  double least_half_width;
  double most_half_width;
  /// Of the width's logarithm.
  double speed = 0;
};

class Press {
 public:
  Press(const Problem& problem, const Shapes& shapes, const Contacts& contacts,
        const Placement& start)
      : problem_(problem), shapes_(shapes), contacts_(contacts), placement_(start) {
    for (int block = 0; block < problem.size(); ++block) {
      const Rect box = problem.footprint(block, start);
      const Rect range = problem.corner_range(block, start.blocks[block])
                             .moved(box.low() - start.blocks[block].box.low());
      Body& body = bodies_.emplace_back(Body::of(box));
      body.lowest = to_real(range.low());
      body.highest = to_real(range.high()) + body.half + body.half;
      body.is_pinned = problem.limits.blocks[block].is_pinned();
    }
    const Size extent = problem.footprint_extent(start);
    for (const Axis axis : both_axes)
      wall_[axis] = static_cast<double>(contacts.is_wall_fixed[axis] ? problem.frame.high()[axis]
                                                                     : extent[axis]);
    group_shapes();
  }

  Placement settled() && {
    for (int round = 0; round < pressing.rounds; ++round) {
      pairs_ =
          neighbours(problem_, placement_, 1 + static_cast<Coord>(pressing.neighbourhood * side_));
      // Blocks that must touch keep no clearance.
      for (const auto& [one, other] : contacts_.with_blocks)
        std::erase(pairs_, std::pair(std::min(one, other), std::max(one, other)));
      const double overlap = side_ * geometric(pressing.first_overlap, pressing.last_overlap,
                                               round / (pressing.rounds - 1.0));
      for (int step = 0; step < pressing.steps_per_round; ++step) {
        add_block_forces();
        move_walls(overlap);
        move_bodies();
      }
      round_to_placement();
    }
    return std::move(placement_);
  }

 private:
  Pose pose_of(int block) const { return shapes_.pose_of(block, placement_.blocks[block]); }

  void group_shapes() {
    std::vector<bool> is_taken(bodies_.size());
    const auto add = [&](const std::vector<int>& blocks) {
      const Pose pose = pose_of(blocks[0]);
      const bool is_free = std::ranges::all_of(blocks, [&](int block) {
        return shapes_.is_soft(block) && !bodies_[block].is_pinned && !is_taken[block];
      });
      for (const int block : blocks) is_taken[block] = true;
      if (!is_free) return;
      const auto half_width = [&](Coord wanted) {
        return static_cast<double>(
                   shapes_.with_side(blocks[0], pose, Axis::x, wanted).footprint.width) /
               2;
      };
      groups_.push_back({blocks, half_width(1), half_width(max_coord)});
    };
    for (const RelativeConstraint& constraint : problem_.limits.relative_constraints) {
      if (std::holds_alternative<relative::SameSize>(constraint.kind)) add(constraint.blocks);
    }
    for (int block = 0; block < problem_.size(); ++block) add({block});
  }

  void add_block_forces() {
    for (const auto& [one, other] : pairs_) repel(bodies_[one], bodies_[other]);
    for (const Keepout& keepout : problem_.limits.keepouts) {
      Body obstacle = Body::of(keepout.box);
      for (int block = 0; block < problem_.size(); ++block) {
        if (keepout.applies_to(block)) repel(bodies_[block], obstacle);
      }
    }
    for (const auto& [one, other] : contacts_.with_blocks) {
      Body& a = bodies_[one];
      Body& b = bodies_[other];
      const Axis axis = parting_axis(a, b);
      pull(a, b, axis, gap(a, b, axis));
      pull(a, b, across(axis),
           std::max(0.0, gap(a, b, across(axis)) + pressing.least_contact * side_));
    }
  }

  void move_walls(double overlap) {
    // Each row of blocks bears the same load, and has its share of the wall's mass.
    const RealPoint rows{1 + wall_.y / side_, 1 + wall_.x / side_};
    RealPoint force{-overlap * rows.x, -overlap * rows.y};
    for (Body& body : bodies_) {
      for (const Axis axis : both_axes) {
        const double beyond = std::max(0.0, body.edge(axis, 1) - wall_[axis]);
        force[axis] += beyond;
        body.push(axis, 1, -beyond - std::max(0.0, body.edge(axis, 1) - body.highest[axis]));
        body.push(axis, -1, std::max(0.0, body.lowest[axis] - body.edge(axis, -1)));
      }
    }
    for (const auto& [block, axis, is_high] : contacts_.with_walls) {
      Body& body = bodies_[block];
      const double way = is_high ? std::max(0.0, wall_[axis] - body.edge(axis, 1))
                                 : std::min(0.0, static_cast<double>(problem_.frame.low()[axis]) -
                                                     body.edge(axis, -1));
      body.push(axis, is_high ? 1 : -1, way);
      if (is_high) force[axis] -= way;
    }
    for (const Axis axis : both_axes) {
      if (contacts_.is_wall_fixed[axis]) continue;
      wall_speed_[axis] =
          pressing.momentum * wall_speed_[axis] + pressing.step * force[axis] / rows[axis];
      wall_[axis] += wall_speed_[axis];
    }
    // A block that cannot move holds the wall where it is, whatever the load.
    for (const auto& [block, axis, is_high] : contacts_.with_walls) {
      if (is_high && bodies_[block].is_pinned) wall_[axis] = bodies_[block].edge(axis, 1);
    }
  }

  void move_bodies() {
    for (ShapeGroup& group : groups_) {
      double force = 0;
      double mass = 0;
      for (const int block : group.blocks) {
        const Body& body = bodies_[block];
        force += body.swelling.x * body.half.x - body.swelling.y * body.half.y;
        mass += body.half.x * body.half.x + body.half.y * body.half.y;
      }
      group.speed = pressing.momentum * group.speed + pressing.step * force / mass;
      const double before = bodies_[group.blocks[0]].half.x;
      const double width =
          std::clamp(before * (1 + group.speed), group.least_half_width, group.most_half_width);
      group.speed = width / before - 1;
      for (const int block : group.blocks) {
        RealPoint& half = bodies_[block].half;
        half = {width, half.y * half.x / width};
      }
    }
    for (Body& body : bodies_) {
      for (const Axis axis : both_axes)
        body.speed[axis] = pressing.momentum * body.speed[axis] + pressing.step * body.force[axis];
      if (!body.is_pinned) body.center = body.center + body.speed;
      body.force = body.swelling = {};
    }
  }

  void round_to_placement() {
    for (const ShapeGroup& group : groups_) {
      for (const int block : group.blocks) {
        const Pose pose = shapes_.with_side(block, pose_of(block), Axis::x,
                                            std::llround(2 * bodies_[block].half.x));
        placement_.blocks[block] = shapes_.placed(block, pose, {});
      }
    }
    for (int block = 0; const Body& body : bodies_) {
      placement_.blocks[block] = shapes_.placed(
          block, pose_of(block),
          {std::llround(body.edge(Axis::x, -1)), std::llround(body.edge(Axis::y, -1))});
      ++block;
    }
  }

  const Problem& problem_;
  const Shapes& shapes_;
  const Contacts& contacts_;
  Placement placement_;
  double side_ = problem_.mean_side();
  std::vector<Body> bodies_;
  std::vector<ShapeGroup> groups_;
  std::vector<std::pair<int, int>> pairs_;
  /// The right wall and the top one.
  RealPoint wall_;
  RealPoint wall_speed_;
};

}  // namespace

Placement pressed(const Problem& problem, const Shapes& shapes, const Contacts& contacts,
                  const Placement& start) {
  return Press(problem, shapes, contacts, start).settled();
}

std::vector<std::pair<int, int>> neighbours(const Problem& problem, const Placement& placement,
                                            Coord distance) {
  constexpr std::size_t most_per_block = 200;
  std::vector<Rect> boxes;
  boxes.reserve(problem.size());
  for (int block = 0; block < problem.size(); ++block)
    boxes.push_back(grown(problem.footprint(block, placement), (distance + 1) / 2));
  return overlapping_pairs(boxes, most_per_block * boxes.size());
}

}  // namespace quoin
