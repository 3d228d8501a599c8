#include "placers/blocks/overlap/schedule.hpp"

#include "placers/common/budget.hpp"

namespace quoin {

OverlapSchedule::OverlapSchedule(const Problem& problem) {
  const Area area = problem.design.block_area();
  Area soft_area = 0;
  for (const Block& block : problem.design.blocks) soft_area += block.soft ? block.area() : 0;
  const double soft_share = static_cast<double>(soft_area) / static_cast<double>(area + 1);
  const double utilisation = static_cast<double>(area) / (problem.frame.real_area() + 1);

  const OverlapParameters& tuning = overlap_parameters;
  const bool has_rules =
      problem.limits.confines_blocks() || !problem.limits.relative_constraints.empty();
  last_temperature =
      geometric(has_rules ? tuning.last_temperature_with_rules : tuning.last_temperature,
                tuning.last_temperature_soft, soft_share);
  closing = std::clamp(
      tuning.latest_closing - tuning.closing_slope * (utilisation - tuning.tight_utilisation),
      tuning.earliest_closing,
      has_rules ? tuning.latest_closing_with_rules : tuning.latest_closing);
  density_limit = std::max(
      utilisation, std::lerp(has_rules ? tuning.density_limit_with_rules : tuning.density_limit,
                             tuning.density_limit_soft, soft_share));
  weight_rise = has_rules ? tuning.closing_rise_with_rules : tuning.closing_rise;
}

}  // namespace quoin
