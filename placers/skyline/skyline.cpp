#include "placers/skyline/skyline.hpp"

#include "placers/search/parallel.hpp"
#include "placers/skyline/box_search.hpp"
#include "placers/skyline/pieces.hpp"

namespace quoin {

bool skyline_can_take(const Problem& problem) {
  constexpr int most_blocks = 20'000;  // the piece table grows with the square
  return !problem.limits.confines_blocks() && problem.size() <= most_blocks;
}

Outcome fill_outline(const Problem& problem, Budget budget) {
  constexpr double round_work = 0.002;
  const Pieces pieces(problem);
  const PieceTable table(pieces.all());
  std::vector<BoxSearch> searches;
  for (int lane = 0; lane < budget.lanes(); ++lane) {
    searches.emplace_back(table, pieces.scaled_down(problem.frame.size()), budget.next_seed());
  }
  const auto best = [&] { return std::ranges::min_element(searches, {}, &BoxSearch::unpacked); };
  for (Pace pace(budget); best()->unpacked() > 0 && pace.step(round_work * budget.lanes());) {
    for_each_in_parallel(budget.lanes(), [&](int lane) { searches[lane].improve(round_work); });
  }
  return {pieces.placement(best()->layout()), "skyline", false,
          best()->evaluations() * budget.lanes()};
}

}  // namespace quoin
