#include "placers/packing/skyline/box_search.hpp"

#include <numeric>

#include "placers/common/hot.hpp"
#include "placers/packing/skyline/parameters.hpp"
namespace quoin {

namespace {

/// Large pieces first, by one of several measures and with some noise.
PieceTable first_order(std::span<const Piece> pieces, std::uint64_t seed) {
  Random random(seed);
  const double thinness = seed == 0 ? 0.5 : 0.3 + 0.7 * random.unit();
  const double noise = seed == 0 ? 0 : skyline_parameters.most_order_noise * random.unit();
  std::vector<double> keys;
  for (const Piece& piece : pieces) {
    keys.push_back(std::pow(piece.size.longer(), thinness) *
                   std::pow(piece.size.shorter(), 1 - thinness) * (1 + noise * random.unit()));
  }
  std::vector<int> order(pieces.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int piece) { return keys[piece]; });
  return {pieces, std::move(order), seed == 0 || random.chance(skyline_parameters.lying_chance)};
}

}  // namespace

BoxSearch::BoxSearch(std::span<const Piece> pieces, Size box, std::uint64_t seed)
    : table_(first_order(pieces, seed)),
      random_(seed),
      checkpoint_stride_(1 + table_.size() / 32),
      checkpoints_(table_.size() / checkpoint_stride_ + 1) {
  for (int piece = 0; piece < table_.size(); ++piece) {
    const Size size = table_.size_of(table_.candidate_of(piece));
    total_area_ += size.area();

    steps_.push_back({piece});
  }
  resize(box);
}

void BoxSearch::resize(Size box) {
  box_ = box;
  checkpoints_[0] = {{{0, box.height}, {0, 0}, {box.width, box.height}}};
  for (const Step& step : steps_) table_.restock(step.piece);
  packed_count_ = 0;
  pack_from(0, unbounded, true);
}

int BoxSearch::lowest_ledge() const {
  int lowest = 1;
  for (int ledge = 2; ledge + 1 < std::ssize(skyline_); ++ledge)
    lowest = skyline_[ledge].y < skyline_[lowest].y ? ledge : lowest;
  return lowest;
}

Candidate BoxSearch::best_fit(int ledge) const {
  const Coord floor = skyline_[ledge].y;
  const Coord width = skyline_[ledge + 1].x - skyline_[ledge].x;
  const auto [lower, taller] =
      std::minmax({skyline_[ledge - 1].y - floor, skyline_[ledge + 1].y - floor});
  const auto low_enough = table_.at_most(Axis::y, box_.height - floor);
  const auto level_with_taller = table_.exactly(Axis::y, taller);

  const auto full_width = table_.exactly(Axis::x, width);
  if (const Candidate filler = table_.first(full_width, low_enough); filler != no_candidate) {
    Candidate flush = table_.first(full_width, level_with_taller);
    if (flush == no_candidate) flush = table_.first(full_width, table_.exactly(Axis::y, lower));
    return flush != no_candidate ? flush : filler;
  }
  const auto narrow_enough = table_.at_most(Axis::x, width);
  const Candidate flush = table_.first(narrow_enough, level_with_taller);
  return flush != no_candidate ? flush : table_.first(narrow_enough, low_enough);
}

/// Lifts the part of a ledge between `from` and `to`, which touches at least one of its ends.
void BoxSearch::raise(int ledge, Coord from, Coord to, Coord height) {
  const Ledge old = skyline_[ledge];
  if (from > old.x) {
    skyline_.insert(skyline_.begin() + ++ledge, {from, height});
  } else {
    skyline_[ledge].y = height;
    if (to < skyline_[ledge + 1].x) skyline_.insert(skyline_.begin() + ledge + 1, {to, old.y});
  }
  if (ledge + 2 < std::ssize(skyline_) && skyline_[ledge + 1].y == height)
    skyline_.erase(skyline_.begin() + ledge + 1);
  if (ledge > 1 && skyline_[ledge - 1].y == height) skyline_.erase(skyline_.begin() + ledge);
}

/// Packs the pieces in stock, from the checkpoint at step `first`. Returns the packed area, or
/// nothing once more than `most_waste` is lost. With `record` the packing becomes the accepted one.
std::optional<Area> BoxSearch::pack_from(int first, Area most_waste, bool record) {
  const Checkpoint& start = checkpoints_[first / checkpoint_stride_];
  skyline_ = start.skyline;
  Area packed = start.packed_area;
  Area waste = start.waste;
  trial_.clear();
  table_.skip_taken(false);
  while (packed < total_area_ && waste <= most_waste) {
    ++steps_taken_;
    const int ledge = lowest_ledge();
    const auto [left, floor] = skyline_[ledge];
    const Coord right = skyline_[ledge + 1].x;
    if (floor >= box_.height) break;
    const Candidate candidate = best_fit(ledge);
    if (candidate == no_candidate) {
      const Coord height = std::min(skyline_[ledge - 1].y, skyline_[ledge + 1].y);
      waste += (right - left) * (height - floor);
      raise(ledge, left, right, height);
      continue;
    }
    const Size size = table_.size_of(candidate);
    const bool leans_left = skyline_[ledge - 1].y >= skyline_[ledge + 1].y;
    const Rect box = Rect::at({leans_left ? left : right - size.width, floor}, size);
    raise(ledge, box.left, box.right, box.top);
    packed += size.area();
    trial_.push_back({table_.piece_of(candidate), box});
    table_.take(trial_.back().piece);
    table_.skip_taken();
    if (const int next = first + static_cast<int>(trial_.size());
        record && next % checkpoint_stride_ == 0) {
      Checkpoint& checkpoint = checkpoints_[next / checkpoint_stride_];
      checkpoint.skyline = skyline_;
      checkpoint.packed_area = packed;
      checkpoint.waste = waste;
    }
  }
  if (record) {
    packed_count_ = first + static_cast<int>(trial_.size());
    packed_area_ = packed;
    const auto any_width = table_.at_most(Axis::x, unbounded);
    const auto any_height = table_.at_most(Axis::y, unbounded);
    for (Candidate left_over = 0;
         (left_over = table_.first(any_width, any_height)) != no_candidate;) {
      trial_.push_back({table_.piece_of(left_over)});
      table_.take(trial_.back().piece);
    }
    std::ranges::copy(trial_, steps_.begin() + first);
  }
  return waste <= most_waste ? std::optional(packed) : std::nullopt;
}

void BoxSearch::try_move() {
  const double lateness = std::pow(random_.unit(), skyline_parameters.lateness_exponent);
  const int step = std::max(0, packed_count_ - 1 - static_cast<int>(lateness * packed_count_));
  const int first = step - step % checkpoint_stride_;
  const int piece = steps_[step].piece;
  const int other = steps_[first + random_.below(table_.size() - first)].piece;
  const bool turns = random_.chance(skyline_parameters.turn_chance);
  const auto restock = [&] {
    for (const Step& later : std::span(steps_).subspan(first)) table_.restock(later.piece);
  };
  const auto change = [&] {
    table_.swap_places(piece, other);
    if (turns) table_.swap_turns(piece);
  };
  ++evaluations_;
  restock();
  change();
  const auto tolerance =
      static_cast<Area>(skyline_parameters.temperature * static_cast<double>(total_area_) /
                        table_.size() * random_.exponential());
  const auto packed = pack_from(first, box_.area() - packed_area_ + tolerance, false);
  restock();
  if (packed && *packed >= packed_area_ - tolerance) {
    pack_from(first, unbounded, true);
  } else {
    change();
    for (const Step& later : std::span(steps_).subspan(first)) table_.take(later.piece);
  }
}

QUOIN_HOT void BoxSearch::improve(double work) {
  const double step_work = (80 + 0.05 * table_.size()) * 1e-9;
  const std::int64_t end = steps_taken_ + static_cast<std::int64_t>(work / step_work);
  while (!is_perfect() && steps_taken_ <= end) try_move();
}

}  // namespace quoin
