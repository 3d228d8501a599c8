#include "placers/packing/multibin/bin_search.hpp"

#include "placers/common/hot.hpp"
#include "placers/common/parallel.hpp"
#include "placers/packing/containers/bins.hpp"
#include "placers/packing/multibin/free_rects.hpp"
#include "placers/packing/multibin/lower_bound.hpp"
#include "placers/packing/segments/segments.hpp"
#include "placers/packing/skyline/skyline.hpp"

namespace quoin {
namespace {

constexpr int most_repacked = 3;

struct RepackParameters {
  /// A piece is worth its area to this power, so that large ones are packed first.
  double value_exponent = Tuned("repacking.value_exponent", 1.3);
  /// How much a piece gains by staying in the pool, and how often and how far values return.
  double value_rise = Tuned("repacking.value_rise", 1.05);
  int repacks_per_bin_and_rise = Tuned("repacking.repacks_per_bin_and_rise", 10);
  int revaluations_per_decay = Tuned("repacking.revaluations_per_decay", 50);
  double value_decay = Tuned("repacking.value_decay", 0.2);
  /// The chances of repacking a first, a second and a third bin together.
  std::array<double, most_repacked> bin_chances{1, 0.9, 0.4};
  double most_order_noise = Tuned("repacking.most_order_noise", 1.5);
  /// Only a bin of few pieces is ever emptied whole.
  double emptying_chance = Tuned("repacking.emptying_chance", 0.6);
  std::size_t few_pieces = Tuned("repacking.few_pieces", 12);
  /// The shares for filling bin after bin: always, and twice more if each holds many pieces.
  std::array<double, 3> filling_shares{0.005, 0.1, 0.6};
};
const RepackParameters repacking;

class alignas(64) Repacker {
 public:
  Repacker(const Pieces& pieces, std::vector<Bin> bins, std::uint64_t seed)
      : pieces_(&pieces), bins_(std::move(bins)), random_(seed) {
    std::vector<bool> is_packed(pieces.size());
    for (const Bin& bin : bins_) {
      for (const Packed& packed : bin.layout) is_packed[packed.piece] = true;
    }
    for (int piece = 0; piece < pieces.size(); ++piece) {
      values_.push_back(plain_value(piece));
      if (!is_packed[piece]) pool_.push_back(piece);
    }
  }

  bool is_done() const { return pool_.empty(); }
  const std::vector<Bin>& bins() const { return bins_; }
  std::int64_t evaluations() const { return evaluations_; }

  void drop_a_bin() {
    const auto emptiest = std::ranges::min_element(
        bins_, {}, [](const Bin& bin) { return std::pair(bin.size.area(), area_of(bin.layout)); });
    for (const Packed& packed : emptiest->layout) pool_.push_back(packed.piece);
    bins_.erase(emptiest);
  }

  QUOIN_HOT void run(double work) {
    for (const std::int64_t end = insertions_ + static_cast<std::int64_t>(work / 80e-9);
         insertions_ < end && !is_done();) {
      repack();
      if (++evaluations_ % (repacking.repacks_per_bin_and_rise * std::ssize(bins_)) == 0) revalue();
    }
  }

 private:
  double plain_value(int piece) const {
    return std::pow(pieces_->all()[piece].size.area(), repacking.value_exponent);
  }

  void revalue() {
    for (const int piece : pool_) values_[piece] *= repacking.value_rise;
    if (++revaluations_ % repacking.revaluations_per_decay != 0) return;
    for (int piece = 0; piece < pieces_->size(); ++piece)
      values_[piece] = std::lerp(values_[piece], plain_value(piece), repacking.value_decay);
  }

  /// Each is the emptier of two random bins, as a full one has little to gain.
  int choose_bins(std::span<int, most_repacked> chosen) {
    int count = 0;
    while (count < most_repacked && random_.chance(repacking.bin_chances[count])) {
      const int one = random_.below(std::ssize(bins_));
      const int other = random_.below(std::ssize(bins_));
      const int bin = area_of(bins_[other].layout) < area_of(bins_[one].layout) ? other : one;
      if (std::ranges::count(chosen.first(count), bin) > 0) break;
      chosen[count++] = bin;
    }
    return count;
  }

  void repack() {
    std::array<int, most_repacked> chosen{};
    const int count = choose_bins(chosen);
    const double noise = repacking.most_order_noise * random_.unit();
    const auto offer = [&](int piece) {
      offered_.emplace_back(values_[piece] * (1 + noise * random_.unit()), piece);
    };
    offered_.clear();
    double pool_value = 0;
    for (const int piece : pool_) {
      offer(piece);
      pool_value += values_[piece];
    }
    // In a bin of many pieces, those packed first mostly stay where they are.
    for (int index = 0; index < count; ++index) {
      const PackedList& old = bins_[chosen[index]].layout;
      const auto kept =
          random_.chance(repacking.emptying_chance) && old.size() <= repacking.few_pieces
              ? 0
              : random_.below(std::ssize(old));
      trial_[index].assign(old.begin(), old.begin() + kept);
      free_[index].reset(pieces_->scaled_down(bins_[chosen[index]].size));
      for (const Packed& packed : trial_[index]) free_[index].occupy(packed.box);
      for (const Packed& packed : std::span(old).subspan(kept)) offer(packed.piece);
      insertions_ += std::ssize(old) * (2 + std::ssize(old) / 8) + 2;
    }
    std::ranges::sort(offered_, std::greater());

    left_out_.clear();
    double left_value = 0;
    for (const auto& [priority, piece] : offered_) {
      ++insertions_;
      if (insert(piece, count)) continue;
      left_out_.push_back(piece);
      if ((left_value += values_[piece]) > pool_value * (1 + 1e-9)) return;
    }
    pool_.swap(left_out_);
    for (int index = 0; index < count; ++index) bins_[chosen[index]].layout.swap(trial_[index]);
  }

  bool insert(int piece, int bin_count) {
    const int first = random_.below(bin_count);
    for (int offset = 0; offset < bin_count; ++offset) {
      const int index = (first + offset) % bin_count;
      const std::optional<Rect> box =
          free_[index].find(pieces_->all()[piece], random_.below(FreeRects::style_count));
      if (!box) continue;
      trial_[index].push_back({piece, *box});
      free_[index].occupy(*box);
      return true;
    }
    return false;
  }

  const Pieces* pieces_;
  std::vector<Bin> bins_;
  Random random_;
  std::vector<int> pool_;
  std::vector<double> values_;
  std::int64_t evaluations_ = 0;
  std::int64_t insertions_ = 0;
  std::int64_t revaluations_ = 0;

  std::vector<std::pair<double, int>> offered_;
  std::vector<int> left_out_;
  std::array<PackedList, most_repacked> trial_;
  std::array<FreeRects, most_repacked> free_;
};

/// With bins of several sizes, as many of the largest as it takes to hold the area.
std::size_t fewest_possible(const Problem& problem, const Pieces& pieces) {
  std::vector<BinType> stock = problem.constraints.bins;
  if (stock.size() == 1)
    return std::max(1, least_bins(pieces.all(), pieces.scaled_down(stock[0].size)));
  std::ranges::sort(stock, std::greater(), [](const BinType& type) { return type.size.area(); });
  std::size_t count = 0;
  Area left = problem.design.block_area();
  for (const BinType& type : stock) {
    for (std::int64_t used = 0; used < type.count && left > 0; ++used, ++count)
      left -= type.size.area();
  }
  return std::max<std::size_t>(count, 1);
}

}  // namespace

Outcome search_bins(const Problem& problem, Budget budget) {
  constexpr double slice = 0.002;
  const Pieces pieces(problem);
  const std::size_t bound = fewest_possible(problem, pieces);
  const auto rank = [&](const std::vector<Bin>& bins) {
    Area left_over = pieces.area();
    for (const Bin& bin : bins) left_over -= area_of(bin.layout);
    return std::pair(left_over, bins.size());
  };
  const auto is_optimal = [&](const std::vector<Bin>& bins) {
    return rank(bins) <= std::pair(Area{0}, bound);
  };

  // Filling bin after bin is best when each holds many pieces, and then deserves more of the time.
  const bool holds_many = static_cast<std::size_t>(pieces.size()) > repacking.few_pieces * bound;
  std::vector<Bin> best = fill_bins_in_turn(
      problem, pieces, budget,
      [](const BoxTask& task, const Budget&) { return Filling{pack_by_segments(task)}; });
  for (const double share : std::span(repacking.filling_shares).first(holds_many ? 3 : 1)) {
    if (is_optimal(best) || !skyline_can_take(problem)) continue;
    Budget part = budget.take(share);
    std::vector<Budget> workers;
    while (std::ssize(workers) < budget.workers()) workers.push_back(part.worker());
    std::vector<std::vector<Bin>> tries(workers.size(), best);
    for_each_in_parallel(budget.workers(), [&](int worker) {
      tries[worker] = fill_bins_in_turn(problem, pieces, workers[worker], fill_by_skyline);
    });
    tries.push_back(best);
    best = std::ranges::min(tries, {}, rank);
  }

  std::int64_t evaluations = 0;
  for (Pace pace(budget); !is_optimal(best) && pace.step(0);) {
    std::vector<Repacker> workers;
    while (std::ssize(workers) < budget.workers()) {
      if (workers.emplace_back(pieces, best, budget.next_seed()).is_done())
        workers.back().drop_a_bin();
    }
    while (std::ranges::none_of(workers, &Repacker::is_done) &&
           pace.step(slice * budget.workers())) {
      for_each_in_parallel(budget.workers(), [&](int worker) { workers[worker].run(slice); });
      budget.report({pace.fraction(), "emptying bins"});
    }
    for (const Repacker& worker : workers) evaluations += worker.evaluations();
    if (const auto done = std::ranges::find_if(workers, &Repacker::is_done); done != workers.end())
      best = done->bins();
    std::erase_if(best, [&](const Bin& bin) { return bin.layout.empty() && best.size() > 1; });
  }
  return {placement_of(pieces, best), "repack", is_optimal(best), evaluations};
}

}  // namespace quoin
