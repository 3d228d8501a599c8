// What `--verbose` prints: a line for each stage of a search, once it is over.
#pragma once

#include <utility>

#include <fmt/format.h>

#include "placers/common/budget.hpp"

namespace quoin {

class StageLog {
 public:
  void note(const Progress& progress) {
    if (progress.stage != last_.stage) end_stage();
    last_ = progress;
    if (!progress.cost_terms.empty()) end_stage();
  }

  void end_stage() {
    const Progress stage = std::exchange(last_, {});
    if (stage.stage.empty()) return;
    std::string line = fmt::format(
        "{:7.2f} s  {}", std::chrono::duration<double>(Clock::now() - start_).count(), stage.stage);
    if (stage.area) line += fmt::format("  area {:.0f}", *stage.area);
    if (stage.hpwl) line += fmt::format("  hpwl {:.0f}", *stage.hpwl);
    for (const auto& [name, length] : stage.cost_terms)
      line += fmt::format("  {} {:.0f}", name, length);
    std::fputs((line + "\n").c_str(), stderr);
  }

 private:
  Clock::time_point start_ = Clock::now();
  Progress last_;
};

}  // namespace quoin
