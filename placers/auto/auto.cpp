#include "placers/auto/auto.hpp"

#include "placers/auto/wires.hpp"
#include "placers/bins/bin_search.hpp"
#include "placers/boxes/boxes.hpp"
#include "placers/corners/corners.hpp"
#include "placers/exact/exact.hpp"
#include "placers/search/incumbent.hpp"
#include "placers/search/staged.hpp"
#include "placers/seminorm/seminorm.hpp"
#include "placers/skyline/skyline.hpp"
namespace quoin {
namespace {

/// Up to these sizes, each placer earns a share of the time.
constexpr int provable_blocks = 14;
constexpr int perhaps_provable_blocks = 30;
constexpr int annealable_blocks = 60;
constexpr int corner_blocks = 1500;

/// Packs by turns. Each placer starts from the best bound so far, and a proof ends the run.
class Portfolio {
 public:
  Portfolio(const Problem& problem, Budget budget)
      : problem_(problem), budget_(std::move(budget)), best_(problem) {}

  Outcome run() {
    const bool is_plain = !problem_.limits.confines_blocks();
    const bool has_soft_blocks = problem_.design.has_soft_blocks();
    const int size = problem_.size();
    if (is_plain && !has_soft_blocks && size <= perhaps_provable_blocks &&
        !problem_.constraints.allows_leftovers) {
      skyline(0.03);
      prove(size <= provable_blocks ? 0.6 : 0.1);
    }
    if (problem_.constraints.allows_leftovers) {
      is_plain ? skyline(1) : corners(1);
    } else if (is_plain && !has_soft_blocks) {
      const bool anneals = size <= annealable_blocks && !problem_.is_strip() &&
                           problem_.objective == Objective::area;
      if (anneals) anneal(0.85);
      skyline(problem_.has_outline() && !best_.is_legal() ? 0.6 : 1);
      // With no fit, annealing either finds one or shows how near it gets.
      if (!best_.is_legal()) anneal(1);
    } else {
      is_plain ? skyline(size > 300 ? 0.5 : 0.1) : corners(size > annealable_blocks ? 0.5 : 0.1);
      anneal(1);
    }
    return best_.best();
  }

 private:
  bool is_done() const {
    const bool needs_only_a_fit = problem_.objective != Objective::area;
    return best_.has_any() &&
           (best_.best().optimal || (needs_only_a_fit && best_.is_legal()) || budget_.expired());
  }

  void skyline(double share) {
    const bool has_bound =
        best_.is_legal() && problem_.objective == Objective::area && !problem_.limits.has_halos();
    if (!is_done())
      best_.offer(
          pack_by_skyline(problem_, budget_.take(share),
                          has_bound ? best_.cost() : std::numeric_limits<double>::infinity()));
  }
  void prove(double share) {
    if (is_done()) return;
    Outcome known = best_.best();
    known.evaluations = 0;
    best_.offer(improve_exactly(problem_, budget_.take(share), std::move(known)));
  }
  void anneal(double share) {
    if (!is_done()) best_.offer(anneal_area(problem_, budget_.take(share)));
  }
  void corners(double share) {
    if (problem_.limits.has_only_obstacles() && problem_.size() <= corner_blocks) {
      best_.offer(pack_in_boxes(problem_, budget_.take(share), {"a1", pack_a0, pack_a1}));
    } else if (problem_.limits.has_only_obstacles()) {
      best_.offer(pack_by_skyline(problem_, budget_.take(share)));
    }
  }

  const Problem& problem_;
  Budget budget_;
  Incumbent best_;
};

}  // namespace

Outcome place_auto(const Problem& problem, Budget budget) {
  if (!problem.constraints.bins.empty()) return search_bins(problem, std::move(budget));
  const auto pack = [](const Problem& packing, Budget part) {
    return Portfolio(packing, std::move(part)).run();
  };
  return solve_in_stages(problem, std::move(budget), {pack, shorten_wires});
}

}  // namespace quoin
