#include "flows/cli/progress_line.hpp"

#include <cmath>
#include <cstdio>

#include <fmt/format.h>

namespace quoin {
namespace {

constexpr const char* erase_line = "\r\033[K";

}  // namespace

void ProgressLine::erase() {
  if (last_shown_) std::fputs(erase_line, stderr);
  last_shown_.reset();
}

void ProgressLine::show(const Progress& progress) {
  constexpr int bar_width = 20;
  const Clock::time_point now = Clock::now();
  if (last_shown_ && now - *last_shown_ < std::chrono::milliseconds(80)) return;
  last_shown_ = now;
  const double seconds = std::chrono::duration<double>(now - start_).count();
  std::string line = fmt::format("{}[{:<{}}] {:3.0f}% {:5.1f} s  {}", erase_line,
                                 std::string(static_cast<int>(progress.fraction * bar_width), '#'),
                                 bar_width, 100 * progress.fraction, seconds, progress.stage);
  // Before this share, the pace says too little.
  constexpr double least_fraction = 0.03;
  if (progress.fraction >= least_fraction)
    line += fmt::format(", {:.0f} s left",
                        std::ceil(seconds * (1 - progress.fraction) / progress.fraction));
  if (progress.area) line += fmt::format("  area {:.0f}", *progress.area);
  if (progress.hpwl) line += fmt::format("  hpwl {:.0f}", *progress.hpwl);
  std::fputs(line.c_str(), stderr);
}

}  // namespace quoin
