// The timing constraints of a partition that is built alone.
#pragma once

#include "flows/model/result.hpp"
#include "placers/chip/timing/budgets.hpp"

namespace quoin {

/// Times the whole chip once, for all its partitions. The result must have timing data.
class BlockConstraints {
 public:
  explicit BlockConstraints(const Result& result);

  /// What meets it meets the budgets of the original and of all its copies.
  std::string sdc_of(int original) const;

 private:
  class Writer;

  const Result& result_;
  Timer timer_;
  Wiring wiring_;
  Budgets budgets_;
  TimedPins pins_;
  ClockNetwork clocks_;
  Membership membership_;
};

}  // namespace quoin
