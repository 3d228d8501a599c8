#include "placers/policy/auto.hpp"

#include "placers/blocks/sequence_pair/seminorm.hpp"
#include "placers/blocks/stages/stages.hpp"
#include "placers/legalize/incumbent.hpp"
#include "placers/packing/containers/containers.hpp"
#include "placers/packing/corner/corners.hpp"
#include "placers/packing/exact/exact.hpp"
#include "placers/packing/multibin/bin_search.hpp"
#include "placers/packing/nesting/nesting.hpp"
#include "placers/packing/skyline/beam.hpp"
#include "placers/packing/skyline/beam_boxes.hpp"
#include "placers/packing/skyline/skyline.hpp"
#include "placers/policy/wires.hpp"

namespace quoin {
namespace {

/// Which packer earns what share of the time that is left, by the number of blocks.
struct PortfolioParameters {
  int provable_blocks = Tuned("portfolio.provable_blocks", 14);
  int perhaps_provable_blocks = Tuned("portfolio.perhaps_provable_blocks", 30);
  int annealable_blocks = Tuned("portfolio.annealable_blocks", 60);
  int corner_blocks = Tuned("portfolio.corner_blocks", 1500);

  double bound_share = Tuned("portfolio.bound_share", 0.03);
  double proof_share = Tuned("portfolio.proof_share", 0.6);
  double unlikely_proof_share = Tuned("portfolio.unlikely_proof_share", 0.1);
  double beam_share = Tuned("portfolio.beam_share", 0.65);
  double annealing_share = Tuned("portfolio.annealing_share", 0.6);
  double fitting_share = Tuned("portfolio.fitting_share", 0.6);
  /// For a constructive start before annealing, which gains less the more blocks there are. The
  /// share is halfway between these at so many blocks, or with obstacles at `annealable_blocks`.
  double least_start_share = Tuned("portfolio.least_start_share", 0.1);
  double most_start_share = Tuned("portfolio.most_start_share", 0.5);
  int halfway_blocks = Tuned("portfolio.halfway_blocks", 400);
  /// For the bounding boxes of rectilinear blocks, before their true shapes are tried.
  double boxes_share = Tuned("portfolio.boxes_share", 0.3);
};
const PortfolioParameters portfolio;

/// Packs by turns. Each placer starts from the best bound so far, and a proof ends the run.
class Portfolio {
 public:
  Portfolio(const Problem& problem, Budget budget)
      : problem_(problem), budget_(std::move(budget)), best_(problem) {}

  Outcome run() {
    const bool is_plain = !problem_.limits.confines_blocks();
    const bool has_soft_blocks = problem_.design.has_soft_blocks();
    const int size = problem_.size();
    if (is_plain && !has_soft_blocks && size <= portfolio.perhaps_provable_blocks &&
        !problem_.constraints.allows_leftovers) {
      skyline(portfolio.bound_share);
      prove(size <= portfolio.provable_blocks ? portfolio.proof_share
                                              : portfolio.unlikely_proof_share);
    }
    if (problem_.constraints.allows_leftovers) {
      is_plain ? skyline(1) : corners(1);
    } else if (is_plain && !has_soft_blocks) {
      if (!problem_.is_strip() && problem_.objective == Objective::area) {
        if (size <= most_beam_pieces) beam(portfolio.beam_share);
        if (size <= portfolio.annealable_blocks) anneal(portfolio.annealing_share);
      }
      skyline(problem_.has_outline() && !best_.is_legal() ? portfolio.fitting_share : 1);
      // With no fit, annealing either finds one or shows how near it gets.
      if (!best_.is_legal()) anneal(1);
    } else {
      is_plain ? skyline(start_share(portfolio.halfway_blocks))
               : corners(start_share(portfolio.annealable_blocks));
      anneal(1);
    }
    return best_.best();
  }

 private:
  double start_share(double halfway_blocks) const {
    return std::lerp(portfolio.least_start_share, portfolio.most_start_share,
                     1 / (1 + std::pow(halfway_blocks / problem_.size(), 2)));
  }

  bool is_done() const {
    const bool needs_only_a_fit = problem_.objective != Objective::area;
    return best_.has_any() &&
           (best_.best().optimal || (needs_only_a_fit && best_.is_legal()) || budget_.expired());
  }

  double bound() const {
    const bool has_bound =
        best_.is_legal() && problem_.objective == Objective::area && !problem_.limits.has_halos();
    return has_bound ? best_.cost() : std::numeric_limits<double>::infinity();
  }

  void skyline(double share) {
    if (!is_done()) best_.repair_and_offer(pack_by_skyline(problem_, budget_.take(share), bound()));
  }
  void beam(double share) {
    if (!best_.has_any()) skyline(portfolio.bound_share);
    if (is_done()) return;
    if (auto found = shrink_by_beam(problem_, budget_.take(share), bound()))
      best_.repair_and_offer(std::move(*found));
  }
  void prove(double share) {
    if (is_done()) return;
    Outcome known = best_.best();
    known.evaluations = 0;
    best_.repair_and_offer(improve_exactly(problem_, budget_.take(share), std::move(known)));
  }
  void anneal(double share) {
    if (!is_done()) best_.repair_and_offer(anneal_area(problem_, budget_.take(share)));
  }
  void corners(double share) {
    if (problem_.limits.has_only_obstacles() && problem_.size() <= portfolio.corner_blocks) {
      best_.repair_and_offer(
          pack_in_boxes(problem_, budget_.take(share), {"a1", pack_a0, pack_a1}));
    } else if (problem_.limits.has_only_obstacles()) {
      best_.repair_and_offer(pack_by_skyline(problem_, budget_.take(share)));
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
    if (!packing.design.has_nesting_blocks()) return Portfolio(packing, std::move(part)).run();
    const Budget first = part.take(portfolio.boxes_share);
    return nest(packing, part, placed_as_boxes(packing, [&](const Problem& boxes) {
                  return Portfolio(boxes, first).run();
                }));
  };
  return solve_in_stages(problem, std::move(budget), {pack, shorten_wires});
}

}  // namespace quoin
