// A chip, or a window of one, as about a hundred boxes that pull on each other. A move in it costs
// a hundred-thousandth of an estimate.
//
// Macros are hard boxes with a few ports. Groups of cells are soft squares with one port, which may
// overlap a little. Lengths are in sides of the window, from its lower left corner.
#pragma once

#include "placers/chip/coarse/edge_distance.hpp"

namespace quoin {

struct FloatBox {
  Vector2 low;
  Vector2 high;

  Vector2 size() const { return high - low; }
  float area() const { return size().x * size().y; }
  FloatBox moved(Vector2 by) const { return {low + by, high + by}; }
  bool contains(Vector2 at) const {
    return low.x <= at.x && at.x <= high.x && low.y <= at.y && at.y <= high.y;
  }
  Vector2 clamp(Vector2 at) const {
    return {std::max(low.x, std::min(at.x, high.x)), std::max(low.y, std::min(at.y, high.y))};
  }
};

/// One way for a body to stand. Its boxes and ports are from its centre.
struct BodyPose {
  Orient orient = Orient::N;
  /// What other macros keep out of, and what cells do.
  FloatBox outline;
  FloatBox closed;
  std::vector<Vector2> ports;
  /// Where the centre may be.
  FloatBox range;
};

struct BodyPlace {
  int pose = 0;
  Vector2 center;
};

struct Body {
  /// Or -1 for a group.
  int macro = -1;
  int first_port = 0;
  std::vector<BodyPose> poses;
};

/// The length of a port's wires to all that stands still, by its place along one axis.
struct AnchorCurve {
  static constexpr int steps = 32;
  std::array<float, steps + 2> knots{};
};

struct CoarseModel {
  /// In database units.
  Vector2 origin;
  float unit = 1;
  Vector2 size;

  /// The macros come first.
  std::vector<Body> bodies;
  int macro_count = 0;
  std::vector<FloatBox> closed_to_macros;
  std::vector<FloatBox> closed_to_cells;

  /// The ports are padded to a multiple of this, for the vector units.
  static constexpr int lanes = 8;
  int padded_ports = 0;
  /// By port and port: what a unit of distance between them costs.
  std::vector<float> weights;
  /// By port.
  std::vector<std::array<AnchorCurve, 2>> anchors;
  std::vector<float> edge_weights;
  const EdgeDistance* edge_distance = nullptr;

  /// The wires' length at the start, less what no move can change.
  float wire_scale = 0;
  std::vector<BodyPlace> start;
};

}  // namespace quoin
