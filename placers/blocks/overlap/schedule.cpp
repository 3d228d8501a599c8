#include "placers/blocks/overlap/schedule.hpp"

#include "placers/common/budget.hpp"

namespace quoin {

OverlapSchedule::OverlapSchedule(const Problem& problem, double work) {
  const Area area = problem.design.block_area();
  const double soft_share = problem.soft_share();
  const double utilisation = static_cast<double>(area) / (problem.frame.real_area() + 1);

  const OverlapParameters& tuning = overlap_parameters;
  const bool has_rules =
      problem.limits.confines_blocks() || !problem.limits.relative_constraints.empty();
  last_temperature =
      geometric(has_rules ? tuning.last_temperature_with_rules : tuning.last_temperature,
                tuning.last_temperature_soft, soft_share);
  const double tightness =
      1 / (1 + std::pow((1 - std::min(utilisation, 1.0)) / tuning.halfway_whitespace, 6));
  closing = std::lerp(has_rules ? tuning.latest_closing_with_rules : tuning.latest_closing,
                      tuning.earliest_closing, tightness);
  density_limit = std::max(
      utilisation, std::lerp(has_rules ? tuning.density_limit_with_rules : tuning.density_limit,
                             tuning.density_limit_soft, soft_share));
  const double halfway_work = tuning.halfway_work * std::pow(problem.size(), 2);
  density_limit = std::lerp(density_limit, utilisation, 1 / (1 + std::pow(work / halfway_work, 2)));
  highest_price = tuning.highest_price * (1 + std::pow(tuning.jamming_blocks / problem.size(), 4));
  weight_rise = has_rules ? tuning.closing_rise_with_rules : tuning.closing_rise;
}

}  // namespace quoin
