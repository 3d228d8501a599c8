// One line on standard error that is rewritten as the search goes on.
#pragma once

#include "placers/common/budget.hpp"

namespace quoin {

class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { erase(); }

  void show(const Progress& progress);
  void erase();

 private:
  Clock::time_point start_ = Clock::now();
  std::optional<Clock::time_point> last_shown_;
};

}  // namespace quoin
