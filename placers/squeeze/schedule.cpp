#include "placers/squeeze/schedule.hpp"

#include "placers/search/budget.hpp"

namespace quoin {

SqueezeSchedule::SqueezeSchedule(const Problem& problem) {
  const Area area = problem.design.block_area();
  Area soft_area = 0;
  for (const Block& block : problem.design.blocks) soft_area += block.soft ? block.area() : 0;
  const double soft_share = static_cast<double>(soft_area) / static_cast<double>(area + 1);
  const double utilisation = static_cast<double>(area) / (problem.frame.real_area() + 1);

  // Soft blocks pack tighter and settle later. Rules and tight outlines make a jam more likely,
  // so those problems pack less tightly, stay warmer and close earlier.
  const bool has_rules = problem.limits.confines_blocks() || !problem.limits.ties.empty();
  last_temperature = geometric(has_rules ? 0.035 : 0.015, 0.008, soft_share);
  closing = std::clamp(0.85 - 5 * (utilisation - 0.91), 0.55, has_rules ? 0.7 : 0.85);
  density_limit = std::max(utilisation, std::lerp(has_rules ? 0.88 : 0.92, 0.95, soft_share));
  weight_rise = has_rules ? 0.06 : 0.03;
}

}  // namespace quoin
