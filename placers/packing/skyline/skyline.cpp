#include "placers/packing/skyline/skyline.hpp"

#include "placers/common/parallel.hpp"
#include "placers/packing/pieces/pieces.hpp"
#include "placers/packing/skyline/box_search.hpp"
#include "placers/packing/skyline/parameters.hpp"
#include "placers/packing/stream/bands.hpp"
namespace quoin {
namespace {

/// Successive halving: many searches start, on boxes of different shapes or in different orders,
/// and after each round the half that leaves least unpacked goes on for twice as long.
class SuccessiveHalving {
 public:
  SuccessiveHalving(const Problem& problem, Budget budget, double bound)
      : problem_(problem),
        pieces_(problem),
        budget_(std::move(budget)),
        random_(budget_.next_seed()),
        bound_(bound) {}

  Outcome run() {
    if (!problem_.has_outline()) {
      // Any width has a fit if the height is free.
      const Coord width = problem_.is_strip()
                              ? pieces_.largest_box().width
                              : std::max(pieces_.smallest_box().width,
                                         static_cast<Coord>(std::sqrt(pieces_.area())) + 1);
      keep_if_best(BoxSearch(pieces_.all(), {width, pieces_.largest_box().height}, 0));
    }
    // Brackets grow, so that both a short and a long budget end with one of fitting size.
    double bracket_work = std::min(all_work_, 1e-6 * pieces_.size() * pieces_.size() + 1e-3);
    while (next_box() && (evaluations_ == 0 || !budget_.is_spent())) {
      run_bracket(bracket_work);
      bracket_work = std::min(skyline_parameters.bracket_growth * bracket_work,
                              std::max(skyline_parameters.largest_bracket * all_work_, 1e-3));
    }
    if (!problem_.constraints.allows_leftovers)
      best_ = pieces_.completed(best_, pieces_.largest_box().width);
    return {pieces_.placement(best_), "skyline", false, evaluations_};
  }

 private:
  bool has_fit() const { return std::ssize(best_) == pieces_.size(); }
  bool wants_smaller() const {
    return problem_.objective == Objective::area && !problem_.constraints.allows_leftovers;
  }

  /// Asks for a real step while the waste is large, and later for any gain at all.
  double limit() const {
    const double waste = bound_ - static_cast<double>(problem_.design.block_area());
    return problem_.is_strip() || waste < skyline_parameters.small_waste * bound_
               ? bound_
               : bound_ - skyline_parameters.least_gain * waste;
  }

  std::optional<Size> next_box() {
    const Size largest = pieces_.largest_box();
    if (!has_fit() && bound_ == std::numeric_limits<double>::infinity())
      return area_of(best_) < largest.area() ? std::optional(largest) : std::nullopt;
    if (!wants_smaller()) return std::nullopt;
    const std::optional<Size> box = pieces_.random_box_below(limit(), random_);
    return box ? box : pieces_.random_box_below(bound_, random_);
  }

  void keep_if_best(const BoxSearch& search) {
    if (search.unpacked() > 0) {
      if (!has_fit() && pieces_.area() - search.unpacked() > area_of(best_))
        best_ = search.layout();
    } else if (const double cost = pieces_.cost(extent_of(search.layout())); cost < best_cost_) {
      best_ = search.layout();
      best_cost_ = cost;
      bound_ = std::min(bound_, cost);
    }
  }

  /// Gives each search whose box no longer beats the best a lower one, or else a new one.
  bool renew(std::vector<BoxSearch>& searches) {
    for (BoxSearch& search : searches) {
      while (search.unpacked() == 0 || pieces_.cost(search.box()) >= bound_) {
        keep_if_best(search);
        std::optional<Size> box =
            wants_smaller() ? pieces_.box_below(search.box().width, limit()) : std::nullopt;
        if (!box) box = next_box();
        if (!box || budget_.expired()) return false;
        search.resize(*box);
      }
      keep_if_best(search);
    }
    return true;
  }

  void run_bracket(double work) {
    const double least_useful = 3e-7 * std::pow(pieces_.size(), 1.5);
    const int most =
        std::clamp(200'000 / (pieces_.size() + 1), 2, 256) / (pieces_.size() > 2000 ? 8 : 1);
    const int count =
        std::max(budget_.workers(),
                 static_cast<int>(std::min<double>(std::sqrt(work / least_useful), most)));
    std::vector<BoxSearch> searches;
    for (std::optional<Size> box; std::ssize(searches) < count &&
                                  (searches.empty() || !budget_.expired()) && (box = next_box());) {
      searches.emplace_back(pieces_.all(), *box, evaluations_++ == 0 ? 0 : random_.next());
    }
    const double round_work =
        work / static_cast<double>(std::bit_width(searches.size() / budget_.workers()) + 1);
    for (bool is_final = false; renew(searches) && !is_final && !budget_.is_spent();) {
      is_final = std::ssize(searches) <= budget_.workers();
      if (!run_round(searches, (is_final ? 2 : 1) * round_work)) return;
      std::ranges::stable_sort(searches, {}, &BoxSearch::unpacked);
      const auto kept = std::max<std::size_t>(
          budget_.workers(), searches.size() / 2 / budget_.workers() * budget_.workers());
      if (kept < searches.size()) searches.erase(searches.begin() + kept, searches.end());
    }
  }

  /// In short slices, so that a fit soon lowers everyone's box.
  bool run_round(std::vector<BoxSearch>& searches, double work) {
    const auto count = static_cast<double>(searches.size());
    const double slice = std::min(work, skyline_parameters.slice * budget_.workers());
    for (double done = 0; done < work && !budget_.is_spent(); done += slice) {
      for (const BoxSearch& search : searches) evaluations_ -= search.evaluations();
      for_each_in_parallel(static_cast<int>(searches.size()),
                           [&](int index) { searches[index].improve(slice / count); });
      for (const BoxSearch& search : searches) evaluations_ += search.evaluations();
      budget_.spend(slice);
      budget_.report({1 - budget_.work() / all_work_, "packing",
                      has_fit() ? std::optional(bound_) : std::nullopt});
      if (!renew(searches)) return false;
    }
    return true;
  }

  const Problem& problem_;
  Pieces pieces_;
  Budget budget_;
  double all_work_ = budget_.work() + 1e-9;
  Random random_;
  double bound_;
  PackedList best_;
  double best_cost_ = std::numeric_limits<double>::infinity();
  std::int64_t evaluations_ = 0;
};

}  // namespace

bool skyline_can_take(const Problem& problem) {
  return !problem.limits.confines_blocks() && problem.size() <= skyline_parameters.most_blocks;
}

Outcome pack_by_skyline(const Problem& problem, Budget budget, double bound) {
  if (!skyline_can_take(problem)) return place_segments(problem, std::move(budget));
  return SuccessiveHalving(problem, std::move(budget), bound).run();
}

Filling fill_by_skyline(const BoxTask& task, const Budget& budget) {
  constexpr double slice = 1e-4;
  BoxSearch search(task.pieces, task.box, Budget(budget).next_seed());
  Filling filling{search.layout()};
  for (Pace pace(budget); !search.is_perfect() && pace.step(slice); filling.work += slice) {
    search.improve(slice);
    if (PackedList layout = search.layout(); area_of(layout) > area_of(filling.layout))
      filling.layout = std::move(layout);
  }
  return filling;
}

}  // namespace quoin
