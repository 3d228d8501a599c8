#include "placers/packing/exact/exact.hpp"

#include <set>
#include <tuple>

#include <fmt/format.h>

#include "constraints/check/checker.hpp"
#include "placers/packing/exact/containment.hpp"
#include "placers/packing/pieces/pieces.hpp"
#include "placers/packing/skyline/skyline.hpp"

namespace quoin {
namespace {

struct ExactParameters {
  /// The heuristic that gives the first bound: its share, and its most work for each (blocks)^3.
  double bound_share = Tuned("exact_parameters.bound_share", 0.15);
  double bound_work = Tuned("exact_parameters.bound_work", 2e-5);
};
const ExactParameters exact_parameters;

/// The lengths up to `longest` that pieces in a line along `axis` can have. A bounding box has no
/// other sides. Empty when there are too many to list.
std::vector<Coord> subset_sums(std::span<const Piece> pieces, Axis axis, Coord longest) {
  constexpr std::size_t most_sums = 300'000;
  std::vector<Coord> sums{0};
  for (const Piece& piece : pieces) {
    const std::vector<Coord> before = sums;
    for (int turn = 0; turn < piece.turn_count(); ++turn) {
      const auto old_size = std::ssize(sums);
      for (const Coord sum : before) {
        if (sum + piece.turned(turn)[axis] <= longest)
          sums.push_back(sum + piece.turned(turn)[axis]);
      }
      std::inplace_merge(sums.begin(), sums.begin() + old_size, sums.end());
    }
    sums.erase(std::unique(sums.begin(), sums.end()), sums.end());
    if (sums.size() > most_sums) return {};
  }
  return sums;
}

class LeastBox {
 public:
  LeastBox(const Problem& problem, Budget budget, Outcome known)
      : problem_(problem),
        pieces_(problem),
        budget_(std::move(budget)),
        best_(std::move(known)),
        best_cost_(problem.area_cost(problem.footprint_extent(best_.placement))) {}

  Outcome run() {
    best_.lower_bound = static_cast<double>(problem_.design.block_area());
    if (pieces_.size() > most_exact_pieces || !list_candidates()) return best_;
    while (!open_.empty() && is_wanted(open_.begin()->cost) && !budget_.is_spent()) {
      budget_.report({1 - budget_.work() / all_work_, "proving", best_cost_});
      if (!test_next()) break;
    }
    const bool is_exhausted = open_.empty() || !is_wanted(open_.begin()->cost);
    best_.lower_bound = is_exhausted ? best_cost_ : std::min(best_cost_, open_.begin()->cost);
    // Halos count here but not in the reported area, and channels and the grid are not modelled.
    best_.optimal = best_.lower_bound == best_cost_ && !problem_.limits.has_halos() &&
                    problem_.constraints.min_channel == 0 && problem_.design.grid() == 1;
    if (is_exhausted && problem_.wants_all_boxes) {
      for (const Size box : fitting_) {
        if (pieces_.cost(box) == best_cost_) best_.optimal_boxes.push_back(pieces_.scaled_up(box));
      }
      std::ranges::sort(best_.optimal_boxes, {}, &Size::width);
    }
    return best_;
  }

 private:
  /// The lowest box of one width that is not yet refuted.
  struct Candidate {
    double cost;
    Coord width;
    std::size_t height_index;
    bool operator<(const Candidate& other) const {
      return std::tie(cost, width) < std::tie(other.cost, other.width);
    }
  };

  bool is_wanted(double cost) const {
    return problem_.wants_all_boxes ? cost <= best_cost_ : cost < best_cost_;
  }

  void open(Coord width, std::size_t height_index) {
    if (height_index >= heights_.size()) return;
    if (const double cost = pieces_.cost({width, heights_[height_index]}); is_wanted(cost))
      open_.insert({cost, width, height_index});
  }

  bool list_candidates() {
    const Size largest = pieces_.largest_box();
    heights_ = subset_sums(pieces_.all(), Axis::y, largest.height);
    const std::vector<Coord> widths = problem_.is_strip()
                                          ? std::vector{largest.width}
                                          : subset_sums(pieces_.all(), Axis::x, largest.width);
    // If every piece looks the same turned, so does every box, and the upright ones are enough.
    const bool is_symmetric = !problem_.is_strip() && largest.width == largest.height &&
                              std::ranges::all_of(pieces_.all(), [](const Piece& piece) {
                                return piece.may_turn || piece.size.width == piece.size.height;
                              });
    for (const Coord width : widths) {
      if (width < std::max<Coord>(pieces_.smallest_box().width, 1)) continue;
      const Coord lowest =
          std::max({pieces_.smallest_box().height, (pieces_.area() + width - 1) / width,
                    is_symmetric ? width : 0});
      open(width, std::ranges::lower_bound(heights_, lowest) - heights_.begin());
    }
    return !heights_.empty() && !widths.empty();
  }

  /// On a coarse grid this is the paper's order. On a fine one each width has many heights, and
  /// refuting the tallest that would still be a gain refutes them all.
  bool test_next() {
    const Candidate next = *open_.begin();
    std::size_t tallest = next.height_index;
    while (tallest + 1 < heights_.size() &&
           is_wanted(pieces_.cost({next.width, heights_[tallest + 1]})))
      ++tallest;
    const std::size_t index = tallest - next.height_index >= 3 && !problem_.is_strip() &&
                                      !lowest_first_.contains(next.width)
                                  ? tallest
                                  : next.height_index;
    const Containment answer = contain(pieces_.all(), {next.width, heights_[index]}, budget_);
    best_.evaluations += answer.nodes;
    if (!answer.is_decided) return false;

    open_.erase(open_.begin());
    if (!answer.layout) {
      open(next.width, index + 1);
      return true;
    }
    const double cost = pieces_.cost(extent_of(*answer.layout));
    if (cost < best_cost_ || (cost == best_cost_ && fitting_.empty())) {
      best_ = {pieces_.placement(*answer.layout), "exact", false, best_.evaluations};
      best_cost_ = cost;
    }
    if (index == next.height_index) {
      fitting_.push_back({next.width, heights_[index]});
    } else {
      lowest_first_.insert(next.width);
      open_.insert(next);
    }
    return true;
  }

  const Problem& problem_;
  Pieces pieces_;
  Budget budget_;
  double all_work_ = budget_.work() + 1e-9;
  Outcome best_;
  double best_cost_;
  std::vector<Coord> heights_;
  std::set<Candidate> open_;
  /// Widths whose tallest box has held everything, so that only the lowest that does is of
  /// interest.
  std::set<Coord> lowest_first_;
  std::vector<Size> fitting_;
};

}  // namespace

Outcome improve_exactly(const Problem& problem, Budget budget, Outcome known) {
  if (!check(problem.design, problem.constraints, known.placement).legal()) {
    if (!problem.has_outline()) return known;
    const Pieces pieces(problem);
    const Containment answer = contain(pieces.all(), pieces.largest_box(), budget);
    known.cannot_fit = answer.is_decided && !answer.layout;
    if (!answer.layout) return known;
    known = {pieces.placement(*answer.layout), "exact", false, answer.nodes};
  }
  if (problem.objective != Objective::area) return known;
  return LeastBox(problem, std::move(budget), std::move(known)).run();
}

Outcome place_exact(const Problem& problem, Budget budget) {
  // A good first packing spares the search the boxes above it, and is the answer if time runs out.
  Outcome outcome = pack_by_skyline(
      problem, budget.take(exact_parameters.bound_share,
                           problem.size() > most_exact_pieces
                               ? 1e9
                               : exact_parameters.bound_work * std::pow(problem.size(), 3)));
  outcome = improve_exactly(problem, budget, std::move(outcome));
  if (outcome.cannot_fit)
    throw Infeasible(fmt::format("a complete search proves that the blocks do not fit in {}",
                                 problem.design.units.text(problem.frame.size())));
  outcome.placer = "exact";
  return outcome;
}

}  // namespace quoin
