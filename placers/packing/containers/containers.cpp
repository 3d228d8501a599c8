#include "placers/packing/containers/containers.hpp"

#include <set>
#include <tuple>

#include "placers/common/parallel.hpp"
#include "placers/packing/containers/bins.hpp"
#include "placers/packing/pieces/pieces.hpp"

namespace quoin {
namespace {

struct SizingParameters {
  /// The first box tried is higher than the area needs by one part in this many.
  Coord first_margin_divisor = 25;
  int tries_for_new_box = Tuned("sizing.tries_for_new_box", 50);
  /// The largest share of the waste that a new box is asked to save.
  double most_gain = Tuned("sizing.most_gain", 0.2);
  int boxes_per_worker = Tuned("sizing.boxes_per_worker", 4);
  /// The quick packer's work: a share of the thorough one's, and a share of all to begin with.
  double quick_share = Tuned("sizing.quick_share", 0.2);
  double first_quick_share = Tuned("sizing.first_quick_share", 0.02);
  /// The most that one thorough try may take.
  double thorough_share = Tuned("sizing.thorough_share", 0.125);
};
const SizingParameters sizing;

class ContainerSearch {
 public:
  ContainerSearch(const Problem& problem, Budget budget, const BoxPackers& packers)
      : problem_(problem),
        pieces_(problem),
        budget_(std::move(budget)),
        packers_(packers),
        random_(budget_.next_seed()) {}

  Outcome run() {
    if (problem_.has_outline()) fill_outline();
    const bool wants_smaller =
        problem_.objective == Objective::area && !problem_.constraints.allows_leftovers;
    if (wants_smaller && (!problem_.has_outline() || is_complete(best_))) {
      bisect_height();
      search_smaller_boxes();
    }
    if (!problem_.constraints.allows_leftovers) best_ = pieces_.completed(best_, first_width());
    return {pieces_.placement(best_), packers_.name, false, evaluations_};
  }

 private:
  bool is_complete(const PackedList& layout) const { return std::ssize(layout) == pieces_.size(); }

  Filling fill(const BoxPacker& packer, Size box, const Budget& budget) const {
    return packer({pieces_.all(), box, pieces_.obstacles_in(box)}, budget);
  }

  bool record(Filling filling) {
    budget_.spend(filling.work);
    evaluations_ += filling.evaluations;
    const bool fits = is_complete(filling.layout);
    const double cost = fits ? pieces_.cost(extent_of(filling.layout)) : no_fit;
    if (cost < best_cost_ || (best_cost_ == no_fit && area_of(filling.layout) > area_of(best_))) {
      best_ = std::move(filling.layout);
      best_cost_ = cost;
    }
    budget_.report({1 - budget_.work() / all_work_, "packing",
                    best_cost_ < no_fit ? std::optional(best_cost_) : std::nullopt});
    return fits;
  }

  void fill_outline() {
    if (!record(fill(packers_.quick, pieces_.largest_box(), budget_)) && packers_.thorough)
      record(fill(packers_.thorough, pieces_.largest_box(), budget_));
  }

  Coord first_width() const {
    if (problem_.is_strip() || problem_.has_outline()) return pieces_.largest_box().width;
    return std::max(pieces_.smallest_box().width,
                    static_cast<Coord>(std::ceil(std::sqrt(pieces_.area()))));
  }

  /// Finds a first fit quickly, whatever it costs: there is no result without one.
  void bisect_height() {
    const Coord width = std::max<Coord>(first_width(), 1);
    Coord low = std::max(pieces_.smallest_box().height, (pieces_.area() + width - 1) / width);
    for (Coord margin = 1 + low / sizing.first_margin_divisor;
         !is_complete(best_) && !budget_.expired() && low < pieces_.largest_box().height;
         margin *= 2) {
      if (!record(fill(packers_.quick,
                       {width, std::min(low + margin, pieces_.largest_box().height)}, budget_)))
        low += margin + 1;
    }
    for (Coord high = extent_of(best_).height; low < high && !budget_.is_spent();) {
      const Coord middle = (low + high) / 2;
      record(fill(packers_.quick, {width, middle}, budget_)) ? high = middle : low = middle + 1;
    }
  }

  /// A box that would beat the best and that is not in `tried`.
  std::optional<Size> next_box(std::set<std::pair<Coord, Coord>>& tried) {
    const double waste = best_cost_ - static_cast<double>(problem_.design.block_area());
    for (int attempt = 0; attempt < sizing.tries_for_new_box; ++attempt) {
      std::optional<Size> box = pieces_.random_box_below(
          best_cost_ - (problem_.is_strip() || attempt % 2 == 1
                            ? 0
                            : std::max(0.0, sizing.most_gain * waste * random_.unit())),
          random_);
      if (box && problem_.is_strip()) {
        // Fitting is not monotonic in the height, so a few below the first failure get a try.
        box->height -= attempt;
        if (box->area() < pieces_.area()) break;
      }
      if (box && tried.emplace(box->width, box->height).second) return box;
    }
    return std::nullopt;
  }

  /// Tries a batch with the quick packer, and remembers how near each box came.
  bool try_quickly() {
    std::vector<Size> boxes;
    while (std::ssize(boxes) < sizing.boxes_per_worker * budget_.workers()) {
      const std::optional<Size> box = next_box(tried_);
      if (!box) break;
      boxes.push_back(*box);
    }
    std::vector<Filling> fillings(boxes.size());
    for_each_in_parallel(static_cast<int>(boxes.size()), [&](int index) {
      fillings[index] = fill(packers_.quick, boxes[index], budget_);
    });
    for (std::size_t index = 0; index < boxes.size(); ++index) {
      near_misses_.emplace(pieces_.area() - area_of(fillings[index].layout), -boxes[index].area(),
                           boxes[index].width, boxes[index].height);
      quick_work_ += fillings[index].work;
      record(std::move(fillings[index]));
    }
    return !boxes.empty();
  }

  std::optional<Size> most_promising() {
    if (problem_.is_strip()) return next_box(tried_thoroughly_);
    while (!near_misses_.empty()) {
      const auto [missing, negated_area, width, height] =
          near_misses_.extract(near_misses_.begin()).value();
      // Each width gets one thorough try, in the tallest box that would be a gain.
      const std::optional<Size> box = pieces_.cost({width, height}) < best_cost_
                                          ? pieces_.box_below(width, best_cost_)
                                          : std::nullopt;
      if (box && tried_thoroughly_.emplace(box->width, box->height).second) return box;
    }
    return std::nullopt;
  }

  void search_smaller_boxes() {
    double thorough_work = 0;
    while (is_complete(best_) && !budget_.is_spent()) {
      const bool is_quick_turn =
          !packers_.thorough ||
          quick_work_ < sizing.quick_share * thorough_work + sizing.first_quick_share * all_work_;
      if (is_quick_turn && try_quickly()) continue;
      const std::optional<Size> box = packers_.thorough ? most_promising() : std::nullopt;
      if (!box && (is_quick_turn || !try_quickly())) return;
      if (!box) continue;
      Filling filling =
          fill(packers_.thorough, *box,
               Budget(budget_).take(
                   1, problem_.is_strip() ? all_work_ : all_work_ * sizing.thorough_share));
      thorough_work += filling.work;
      record(std::move(filling));
    }
  }

  static constexpr double no_fit = std::numeric_limits<double>::infinity();
  const Problem& problem_;
  Pieces pieces_;
  Budget budget_;
  const BoxPackers& packers_;
  Random random_;
  double all_work_ = budget_.work() + 1e-9;
  double quick_work_ = 0;
  PackedList best_;
  double best_cost_ = no_fit;
  std::set<std::pair<Coord, Coord>> tried_;
  std::set<std::pair<Coord, Coord>> tried_thoroughly_;
  /// The area that was left over, the box's area negated, and its sides.
  std::set<std::tuple<Area, Area, Coord, Coord>> near_misses_;
  std::int64_t evaluations_ = 0;
};

}  // namespace

Outcome pack_in_boxes(const Problem& problem, Budget budget, const BoxPackers& packers) {
  if (problem.constraints.bins.empty())
    return ContainerSearch(problem, std::move(budget), packers).run();
  const Pieces pieces(problem);
  return {
      placement_of(pieces, fill_bins_in_turn(problem, pieces, budget,
                                             packers.thorough ? packers.thorough : packers.quick)),
      packers.name};
}

}  // namespace quoin
