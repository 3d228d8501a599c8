// The placer's iteration: the forces, and Nesterov's step.
#include "placers/chip/global/nesterov_placer.hpp"

#include <numeric>
#include <utility>

#include "placers/chip/global/nesterov_parameters.hpp"
#include "placers/chip/global/wire_gradient.hpp"
#include "placers/common/hot.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {
namespace {

/// Where part `part` of `parts` starts.
int split(int first, int end, int part, int parts) {
  return first + static_cast<int>(std::int64_t{end - first} * part / parts);
}

template <class Value>
std::span<Value> slice(std::vector<Value>& all, int first, int end) {
  return std::span(all).subspan(first, end - first);
}

}  // namespace

void NesterovPlacer::measure_forces() {
  const int first = level_.first_cluster;
  const int end = static_cast<int>(at_.size());
  const int box_count = static_cast<int>(boxes_.size());
  const auto deposit = [&](int sheet, int from, int to) {
    field_.clear(sheet);
    field_.deposit(sheet, slice(at_, from, to), slice(charges_, from, to));
  };
  const auto boxes_of = [&](int part) {
    return slice(boxes_, split(0, box_count, part, parts_), split(0, box_count, part + 1, parts_));
  };
  for_each_in_parallel(parts_, [&](int part) {
    deposit(part, split(first, level_.point_count(), part, parts_),
            split(first, level_.point_count(), part + 1, parts_));
    for (const auto& [point, size] : boxes_of(part)) field_.deposit_box(part, at_[point], size);
    if (part == parts_ - 1) deposit(parts_, level_.point_count(), end);
  });
  overflow_ = field_.solve() / (macro_area_ + cell_area_);
  if (iteration_ < options_.travel_iterations)
    overflow_ =
        std::max(overflow_, 1 - static_cast<double>(iteration_) / options_.travel_iterations);
  // Wires are seen ever more sharply as the nodes part.
  smoothing_ =
      static_cast<float>(spreading.least_smoothing *
                         std::pow(10, spreading.smoothing_decades * std::min(overflow_, 1.0)));

  for_each_in_parallel(parts_, [&](int part) {
    std::ranges::fill(slice(wire_gradients_[part], 0, level_.point_count()), Vector2{});
    add_wire_gradient(level_.batches,
                      own_batch_weights_.empty() ? level_.batch_weights : own_batch_weights_, part,
                      parts_, smoothing_, at_, wire_gradients_[part]);
    std::vector<Vector2>& pull = wire_gradients_[part];
    for (int point = netlist_.first_macro_pin(); const MacroPin& pin : netlist_.macro_pins())
      pull[pin.macro] = pull[pin.macro] + pull[point++];
    const int from = split(first, end, part, parts_);
    const int to = split(first, end, part + 1, parts_);
    field_.gradients(slice(at_, from, to), slice(charges_, from, to),
                     slice(density_gradient_, from, to));
  });
  for_each_in_parallel(parts_, [&](int part) {
    for (const auto& [point, size] : boxes_of(part))
      density_gradient_[point] = field_.gradient_of_box(at_[point], size);
  });
}

/// The density weight at which both forces are as strong.
float NesterovPlacer::balanced_weight() const {
  double wires = 1e-6;
  double density = 1e-6;
  for (int point = 0; point < level_.point_count(); ++point) {
    if (areas_[point] == 0) continue;
    Vector2 pull;
    for (const std::vector<Vector2>& part : wire_gradients_) pull = pull + part[point];
    wires += std::abs(pull.x) + std::abs(pull.y);
    density += std::abs(density_gradient_[point].x) + std::abs(density_gradient_[point].y);
  }
  return static_cast<float>(wires / density);
}

bool NesterovPlacer::has_finished() {
  if (overflow_ < 0.98 * least_overflow_ || iteration_ <= spreading.fewest_iterations ||
      overflow_ > spreading.stalling_overflow)
    std::tie(least_overflow_, last_gain_) = std::pair(overflow_, iteration_);
  const double wanted = (options_.overflow * cell_area_ + spreading.macro_overflow * macro_area_) /
                        (cell_area_ + macro_area_);
  return iteration_ >= spreading.most_iterations ||
         iteration_ > last_gain_ + spreading.stalling_iterations ||
         (iteration_ >= spreading.fewest_iterations && overflow_ < wanted);
}

/// The gradient is divided by an estimate of each node's stiffness, so that one step suits all.
QUOIN_HOT NesterovPlacer::Change NesterovPlacer::combine_forces(int first, int end) {
  constexpr int run = 64;
  Vector2* const pull = wire_gradients_[0].data();
  for (int part = 1; part < parts_; ++part) {
    const Vector2* const more = wire_gradients_[part].data();
    for (int node = first; node < end; ++node) pull[node] = pull[node] + more[node];
  }
  // Summed by place in a run, so that the order does not depend on the vector width.
  std::array<float, run> moved{};
  std::array<float, run> turned{};
  const float weight = density_weight_;
  const float wire_stiffness = 0.5F / smoothing_;
  for (int from = first; from < end; from += run) {
    std::array<Vector2, run> fresh;
    const int count = std::min(run, end - from);
    for (int place = 0, node = from; place < count; ++place, ++node) {
      const float stiffness =
          wire_stiffness * point_weights_[node] + weight * areas_[node] + 1e-20F;
      fresh[place] =
          (pull[node] + density_gradient_[node] * weight) * (mobility_[node] / stiffness);
      const Vector2 way = (at_[node] - last_at_[node]) * mobility_[node];
      const Vector2 turn = fresh[place] - gradient_[node];
      moved[place] += way.x * way.x + way.y * way.y;
      turned[place] += turn.x * turn.x + turn.y * turn.y;
    }
    std::copy_n(fresh.begin(), count, &gradient_[from]);
  }
  return {std::accumulate(moved.begin(), moved.end(), 0.0),
          std::accumulate(turned.begin(), turned.end(), 0.0)};
}

QUOIN_HOT void NesterovPlacer::advance(int first, int end, float length, float overshoot) {
  float* __restrict const ahead = &last_at_[0].x;
  float* __restrict const settled = &settled_[0].x;
  const float* const at = &at_[0].x;
  const float* const gradient = &gradient_[0].x;
  const float* const lowest = &lowest_[0].x;
  const float* const highest = &highest_[0].x;
  for (int index = 2 * first; index < 2 * end; ++index) {
    const auto confined = [low = lowest[index], high = highest[index]](float x) {
      const float raised = x > low ? x : low;
      return raised < high ? raised : high;
    };
    const float next = confined(at[index] - length * gradient[index]);
    ahead[index] = confined(next + overshoot * (next - settled[index]));
    settled[index] = next;
  }
}

bool NesterovPlacer::step() {
  if (macro_area_ + cell_area_ == 0) return false;
  measure_forces();
  if (iteration_ == 0) {
    density_weight_ = start_.density_weight > 0
                          ? static_cast<float>(options_.restart_share * start_.density_weight *
                                               std::pow(grid_.bin_area(), 1.5))
                          : spreading.first_weight * balanced_weight();
  }
  if (has_finished()) return false;

  const int end = static_cast<int>(at_.size());
  std::array<Change, 8> changes{};
  for_each_in_parallel(parts_, [&](int part) {
    changes[part] = combine_forces(split(0, end, part, parts_), split(0, end, part + 1, parts_));
  });
  Change change{0, 1e-30};
  for (const Change& part : changes)
    change = {change.position + part.position, change.gradient + part.gradient};
  // The inverse of the gradient's Lipschitz constant, as the last step showed it.
  const float length =
      change.position == 0
          ? spreading.first_step
          : std::min(static_cast<float>(std::sqrt(change.position / change.gradient)),
                     spreading.longest_step);
  const double next_momentum = (1 + std::sqrt(4 * momentum_ * momentum_ + 1)) / 2;
  const auto overshoot =
      static_cast<float>((std::exchange(momentum_, next_momentum) - 1) / next_momentum);
  for_each_in_parallel(parts_, [&](int part) {
    advance(split(0, end, part, parts_), split(0, end, part + 1, parts_), length, overshoot);
  });
  std::swap(at_, last_at_);
  if (overflow_ < spreading.eviction_overflow) evict_from_fences();
  if (options_.macros_move) place_macro_pins();
  density_weight_ *= options_.growth;
  ++iteration_;
  return true;
}

double NesterovPlacer::work() const {
  constexpr int setup_iterations = 5;
  return (iteration_ + setup_iterations) *
         (spreading.pin_work * static_cast<double>(level_.batches.points.size()) +
          spreading.node_work * static_cast<double>(at_.size() + 3 * boxes_.size()) +
          spreading.bin_work * grid_.size());
}

Layout NesterovPlacer::layout() const {
  Layout layout = start_;
  for (int point = 0; point < level_.point_count(); ++point) {
    if (mobility_[point] > 0)
      layout.at[point] = to_vector2(grid_.origin + RealPoint{at_[point].x / grid_.per_unit.x,
                                                             at_[point].y / grid_.per_unit.y});
  }
  for (int macro = 0; macro < problem_.size(); ++macro) {
    Rect& box = layout.macros[macro].box;
    const RealPoint way = to_real(layout.at[macro]) - box.center();
    if (mobility_[macro] > 0) box = box.moved({std::llround(way.x), std::llround(way.y)});
  }
  netlist_.follow_macros(layout);
  if (iteration_ > 0) layout.density_weight = density_weight_ / std::pow(grid_.bin_area(), 1.5);
  return layout;
}

}  // namespace quoin
