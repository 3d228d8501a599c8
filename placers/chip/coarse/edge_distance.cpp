#include "placers/chip/coarse/edge_distance.hpp"

#include <numeric>

#include "placers/chip/io_pins/pin_slots.hpp"

namespace quoin {

EdgeDistance::EdgeDistance(const Problem& problem, int pin_count)
    : origin_(to_vector2(to_real(problem.frame.low()))),
      per_unit_(to_vector2({steps / static_cast<double>(problem.frame.width() + 1),
                            steps / static_cast<double>(problem.frame.height() + 1)})) {
  if (pin_count == 0) return;
  constexpr int sample_size = 256;
  // Pins crowd, so each is taken to lie on any of the slots that this share of all would fill.
  constexpr double rival_share = 0.5;
  std::vector<Vector2> sample;
  double slot_count = 0;
  for (const SlotRun& run : free_pin_slots(problem, pin_count, sample_size)) {
    sample.push_back(to_vector2(to_real(run.slots[run.slots.size() / 2])));
    slot_count += static_cast<double>(run.slots.size());
  }
  if (sample.empty()) return;
  const auto nearest = std::min<std::ptrdiff_t>(
      std::ssize(sample),
      1 + std::llround(rival_share * pin_count / slot_count * static_cast<double>(sample.size())));
  std::vector<float> distances(sample.size());
  for (int row = 0; row <= steps; ++row) {
    for (int column = 0; column <= steps; ++column) {
      const Vector2 knot = origin_ + Vector2{static_cast<float>(column) / per_unit_.x,
                                             static_cast<float>(row) / per_unit_.y};
      std::ranges::transform(sample, distances.begin(), [&](Vector2 slot) {
        return std::abs(slot.x - knot.x) + std::abs(slot.y - knot.y);
      });
      std::ranges::partial_sort(distances, distances.begin() + nearest);
      rows_[row][column] = std::accumulate(distances.begin(), distances.begin() + nearest, 0.0F) /
                           static_cast<float>(nearest);
    }
  }
}

}  // namespace quoin
