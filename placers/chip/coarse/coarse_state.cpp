#include "placers/chip/coarse/coarse_state.hpp"

#include <cstring>

#include "placers/common/hot.hpp"

namespace quoin {
namespace {

constexpr int lanes = CoarseModel::lanes;
constexpr FloatBox no_box{{1e3F, 1e3F}, {-1e3F, -1e3F}};
/// A group on a macro costs this many times as much as on another group.
constexpr float macro_firmness = 4;

/// Unlike std::min and std::max, these take no references, which keeps loops vectorised.
float lesser(float a, float b) {
  return a < b ? a : b;
}
float greater(float a, float b) {
  return a > b ? a : b;
}
float shared_area(float width, float height) {
  return greater(width, 0) * greater(height, 0);
}

/// Summed lane by lane, so that the order does not depend on the machine.
float lane_sum(std::size_t count, const auto& term) {
  std::array<float, lanes> sums{};
  for (std::size_t first = 0; first < count; first += lanes) {
#pragma GCC unroll 1
    for (std::size_t lane = 0; lane < lanes; ++lane) sums[lane] += term(first + lane);
  }
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

}  // namespace

CoarseState::Boxes::Boxes(int moving, std::span<const FloatBox> fixed) {
  const int count = (moving + static_cast<int>(fixed.size()) + lanes - 1) / lanes * lanes;
  for (auto* column : {&left, &bottom, &right, &top, &softness}) column->resize(count);
  for (int index = moving; index < count; ++index)
    set(index, index - moving < std::ssize(fixed) ? fixed[index - moving] : no_box);
}

void CoarseState::Boxes::set(int index, const FloatBox& box) {
  left[index] = box.low.x;
  bottom[index] = box.low.y;
  right[index] = box.high.x;
  top[index] = box.high.y;
}

float CoarseState::Boxes::summed(const FloatBox& box, const auto& term) const {
  return lane_sum(left.size(), [&, box](std::size_t index) {
    return term(index, lesser(right[index], box.high.x) - greater(left[index], box.low.x),
                lesser(top[index], box.high.y) - greater(bottom[index], box.low.y));
  });
}

CoarseState::CoarseState(const CoarseModel& model)
    : model_(model),
      places_(model.start),
      port_xs_(model.padded_ports),
      port_ys_(model.padded_ports),
      outlines_(model.macro_count, model.closed_to_macros),
      closed_(model.macro_count, model.closed_to_cells),
      groups_(static_cast<int>(model.bodies.size()) - model.macro_count, {}) {
  for (int body = 0; body < std::ssize(places_); ++body) {
    const BodyPose& pose = pose_of(body);
    put(body, {places_[body].pose, pose.range.clamp(places_[body].center)});
    if (body >= model.macro_count)
      groups_.softness[body - model.macro_count] = 1 / pose.outline.area();
  }
}

void CoarseState::lift(int body) {
  if (body < model_.macro_count) {
    outlines_.set(body, no_box);
  } else {
    groups_.set(body - model_.macro_count, no_box);
  }
}

void CoarseState::put(int body, const BodyPlace& place) {
  places_[body] = place;
  const BodyPose& pose = pose_of(body);
  for (int port = model_.bodies[body].first_port; const Vector2 offset : pose.ports) {
    port_xs_[port] = place.center.x + offset.x;
    port_ys_[port++] = place.center.y + offset.y;
  }
  if (body < model_.macro_count) {
    outlines_.set(body, pose.outline.moved(place.center));
    closed_.set(body, pose.closed.moved(place.center));
  } else {
    groups_.set(body - model_.macro_count, pose.outline.moved(place.center));
  }
}

float CoarseState::pair_wires(int port, Vector2 at) const {
  const float* const weights = &model_.weights[static_cast<std::size_t>(port) * port_xs_.size()];
  return lane_sum(port_xs_.size(), [&, at](std::size_t other) {
    return weights[other] * (std::abs(port_xs_[other] - at.x) + std::abs(port_ys_[other] - at.y));
  });
}

float CoarseState::fixed_wires(int port, Vector2 at) const {
  float length = 0;
  if (const float weight = model_.edge_weights[port]; weight > 0)
    length = weight / model_.unit * model_.edge_distance->from(model_.origin + at * model_.unit);
  if (model_.anchors[port][0].knots.back() == 0) return length;
  for (const Axis axis : both_axes) {
    const auto& knots = model_.anchors[port][static_cast<int>(axis)].knots;
    const float knot = lesser(greater(at[axis] / model_.size[axis], 0), 1) * AnchorCurve::steps;
    const auto before = static_cast<int>(knot);
    length +=
        knots[before] + (knot - static_cast<float>(before)) * (knots[before + 1] - knots[before]);
  }
  return length;
}

/// With the body lifted.
float CoarseState::cost_of(int body, const BodyPlace& place, const Overlaps& prices) const {
  const BodyPose& pose = model_.bodies[body].poses[place.pose];
  float cost = 0;
  for (int port = model_.bodies[body].first_port; const Vector2 offset : pose.ports) {
    cost += pair_wires(port, place.center + offset) + fixed_wires(port, place.center + offset);
    ++port;
  }
  const auto squared = [](float width, float height) {
    return shared_area(width, height) * shared_area(width, height);
  };
  const FloatBox closed = pose.closed.moved(place.center);
  if (body >= model_.macro_count) {
    const float own = groups_.softness[body - model_.macro_count];
    const float on_groups =
        groups_.summed(closed, [&, own](std::size_t other, float width, float height) {
          return (own + groups_.softness[other]) * squared(width, height);
        });
    const float on_macros = closed_.summed(
        closed, [&](std::size_t, float width, float height) { return squared(width, height); });
    return cost + prices.soft * (on_groups / 2 + macro_firmness * own * on_macros);
  }
  const float on_groups = groups_.summed(closed, [&](std::size_t other, float width, float height) {
    return groups_.softness[other] * squared(width, height);
  });
  const float on_macros = outlines_.summed(
      pose.outline.moved(place.center),
      [](std::size_t, float width, float height) { return shared_area(width, height); });
  return cost + prices.soft * macro_firmness * on_groups + prices.hard * on_macros;
}

QUOIN_HOT float CoarseState::move(int body, const BodyPlace& to, const Overlaps& prices) {
  lift(body);
  const float rise = cost_of(body, to, prices) - cost_of(body, places_[body], prices);
  put(body, to);
  steps_ += std::ssize(pose_of(body).ports) * std::ssize(port_xs_) + 2 * std::ssize(groups_.left) +
            2 * std::ssize(outlines_.left);
  return rise;
}

Overlaps CoarseState::overlaps() {
  const auto area = [](std::size_t, float width, float height) {
    return shared_area(width, height);
  };
  Overlaps shared;
  Overlaps all{1e-12F, 1e-12F};
  for (int body = 0; body < std::ssize(places_); ++body) {
    const FloatBox box = pose_of(body).outline.moved(places_[body].center);
    lift(body);
    if (body < model_.macro_count) {
      shared.hard += outlines_.summed(box, area) / 2;
      all.hard += box.area();
    } else {
      shared.soft += groups_.summed(box, area) / 2 + closed_.summed(box, area);
      all.soft += box.area();
    }
    put(body, places_[body]);
  }
  return {shared.soft / all.soft, shared.hard / all.hard};
}

}  // namespace quoin
