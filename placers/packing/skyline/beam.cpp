#include "placers/packing/skyline/beam.hpp"

#include <bit>
#include <cmath>
#include <tuple>

#include <boost/container/static_vector.hpp>

#include "placers/common/hot.hpp"

namespace quoin {
namespace {

/// A box partly filled from the bottom up.
class Skyline {
 public:
  explicit Skyline(Size box) : ledges_{{-1, box.height}, {0, 0}, {box.width, box.height}} {}

  Area waste() const { return waste_; }
  int ledge_count() const { return static_cast<int>(ledges_.size()); }
  bool can_branch() const { return ledges_.size() < most_ledges; }

  /// 0, which is the left wall, if the box is full.
  int narrowest_valley() const {
    int best = 0;
    for (int ledge = 1; ledge + 1 < ledge_count(); ++ledge) {
      if (is_valley(ledge) && (best == 0 || room(ledge).width < room(best).width)) best = ledge;
    }
    return best;
  }

  Size room(int ledge) const {
    return {ledges_[ledge + 1].x - ledges_[ledge].x, ledges_[0].y - ledges_[ledge].y};
  }

  /// Stands the piece against the valley's taller side.
  Rect place(int valley, Size size) {
    const Point floor = ledges_[valley];
    const Coord spare = room(valley).width - size.width;
    const bool at_left = spare == 0 || ledges_[valley - 1].y >= ledges_[valley + 1].y;
    if (spare > 0)
      ledges_.insert(ledges_.begin() + valley + 1,
                     {floor.x + (at_left ? size.width : spare), floor.y});
    raise(at_left ? valley : valley + 1, floor.y + size.height);
    return Rect::at({floor.x + (at_left ? 0 : spare), floor.y}, size);
  }

  /// Wastes the valley up to its lower side.
  void close(int valley) {
    const Coord rim = std::min(ledges_[valley - 1].y, ledges_[valley + 1].y);
    waste_ += room(valley).width * (rim - ledges_[valley].y);
    raise(valley, rim);
  }

  void close_valleys_below(Coord shortest_side) {
    for (int ledge = 1; ledge + 1 < ledge_count(); ++ledge) {
      if (!is_valley(ledge) || room(ledge).shorter() >= shortest_side) continue;
      close(ledge);
      ledge = 0;
    }
  }

  std::uint64_t hash(std::uint64_t seed) const {
    constexpr std::uint64_t odd = 0x9e3779b97f4a7c15;
    for (const Point& ledge : ledges_) seed = (std::rotl(seed * odd, 29) + ledge.x) * odd + ledge.y;
    return seed;
  }

 private:
  static constexpr std::size_t most_ledges = 16;

  bool is_valley(int ledge) const {
    return ledges_[ledge].y < ledges_[ledge - 1].y && ledges_[ledge].y < ledges_[ledge + 1].y;
  }

  void raise(int ledge, Coord height) {
    ledges_[ledge].y = height;
    if (ledges_[ledge + 1].y == height) ledges_.erase(ledges_.begin() + ledge + 1);
    if (ledges_[ledge - 1].y == height) ledges_.erase(ledges_.begin() + ledge);
  }

  /// The left end of each. The first and the last are walls as high as the box.
  boost::container::static_vector<Point, most_ledges> ledges_;
  Area waste_ = 0;
};

class BeamSearch {
 public:
  BeamSearch(const BoxTask& task, const Beam& beam) : pieces_(task.pieces), beam_(beam) {
    Area area = 0;
    for (const Piece& piece : pieces_) area += piece.size.area();
    most_waste_ = task.box.area() - area;
    mean_area_ = static_cast<double>(area) / static_cast<double>(pieces_.size());
    for (const Piece& piece : pieces_) {
      const double relative_area = static_cast<double>(piece.size.area()) / mean_area_;
      gains_.push_back(beam.size_gain * std::pow(relative_area, size_exponent));
    }
    states_.push_back({Skyline(task.box), ~std::uint64_t{0} >> (64 - pieces_.size())});
  }

  Filling run(const Budget& budget) {
    for (std::size_t level = 0; level < pieces_.size() && !states_.empty(); ++level) {
      if (budget.expired()) return filling({});
      moves_.clear();
      worst_score_ = std::numeric_limits<double>::infinity();
      for (int index = 0; index < std::ssize(states_); ++index) branch(index);
      advance();
    }
    PackedList layout;
    for (int step = states_.empty() ? -1 : states_[0].last_step; step >= 0;
         step = steps_[step].previous)
      layout.push_back(steps_[step].packed);
    std::ranges::reverse(layout);
    return filling(std::move(layout));
  }

 private:
  static constexpr double size_exponent = 1.3;
  static constexpr double work_per_move = 80e-9;

  struct State {
    Skyline skyline;
    std::uint64_t pieces_left = 0;
    double gain = 0;
    int last_step = -1;
    /// Where the next piece goes, and the shortest side among those left.
    int valley = 0;
    Coord shortest_side = 0;
  };
  struct Move {
    double score;
    /// Of the state that it leads to, so that those reached twice are kept once.
    std::uint64_t hash;
    int state;
    int piece;
    int turn;

    std::tuple<double, std::uint64_t, int, int, int> rank() const {
      return {score, hash, state, piece, turn};
    }
  };
  struct Step {
    Packed packed;
    int previous;
  };

  Filling filling(PackedList layout) const {
    return {std::move(layout), work_per_move * static_cast<double>(tried_ + 1), tried_};
  }

  /// Offers every move of a state, after closing the valleys that no piece fits.
  QUOIN_HOT void branch(int index) {
    State& state = states_[index];
    state.shortest_side = unbounded;
    for (std::uint64_t left = state.pieces_left; left != 0; left &= left - 1)
      state.shortest_side =
          std::min(state.shortest_side, pieces_[std::countr_zero(left)].size.shorter());
    while ((state.valley = state.skyline.narrowest_valley()) != 0 &&
           state.skyline.waste() <= most_waste_) {
      const std::int64_t tried_before = tried_;
      const Size room = state.skyline.room(state.valley);
      const Piece* previous = nullptr;
      for (std::uint64_t left = state.pieces_left; left != 0; left &= left - 1) {
        const int piece = std::countr_zero(left);
        if (previous != nullptr && *previous == pieces_[piece]) continue;
        previous = &pieces_[piece];
        for (int turn = 0; turn < pieces_[piece].turn_count(); ++turn) {
          const Size size = pieces_[piece].turned(turn);
          if (size.fits_in(room) && (size.width == room.width || state.skyline.can_branch()))
            offer(index, piece, turn);
        }
      }
      if (tried_ > tried_before) return;
      state.skyline.close(state.valley);
    }
  }

  Rect apply(State& state, int piece, int turn) const {
    const Rect box = state.skyline.place(state.valley, pieces_[piece].turned(turn));
    state.pieces_left ^= std::uint64_t{1} << piece;
    state.gain += gains_[piece];
    state.skyline.close_valleys_below(state.shortest_side);
    return box;
  }

  void offer(int index, int piece, int turn) {
    ++tried_;
    State next = states_[index];
    apply(next, piece, turn);
    const double score = static_cast<double>(next.skyline.waste()) / mean_area_ +
                         beam_.ledge_cost * next.skyline.ledge_count() - next.gain;
    if (next.skyline.waste() > most_waste_ || score >= worst_score_) return;
    moves_.push_back({score, next.skyline.hash(next.pieces_left), index, piece, turn});
    // Twice the width is kept, as some will prove to be the same.
    if (const int kept = 2 * beam_.width; std::ssize(moves_) > 2 * kept) {
      std::ranges::nth_element(moves_, moves_.begin() + kept, {}, &Move::rank);
      worst_score_ = moves_[kept].score;
      moves_.resize(kept);
    }
  }

  void advance() {
    std::ranges::sort(moves_, {}, &Move::rank);
    const auto is_same = [](const Move& a, const Move& b) { return a.hash == b.hash; };
    moves_.erase(std::unique(moves_.begin(), moves_.end(), is_same), moves_.end());
    std::vector<State> kept;
    for (const Move& move : moves_) {
      if (std::ssize(kept) == beam_.width) break;
      State& next = kept.emplace_back(states_[move.state]);
      steps_.push_back({{move.piece, apply(next, move.piece, move.turn)}, next.last_step});
      next.last_step = static_cast<int>(steps_.size()) - 1;
    }
    states_ = std::move(kept);
  }

  std::span<const Piece> pieces_;
  Beam beam_;
  Area most_waste_;
  double mean_area_;
  std::vector<double> gains_;

  std::vector<State> states_;
  std::vector<Move> moves_;
  double worst_score_ = 0;
  std::vector<Step> steps_;
  std::int64_t tried_ = 0;
};

}  // namespace

Filling fit_by_beam(const BoxTask& task, const Beam& beam, const Budget& budget) {
  if (task.pieces.empty() || std::ssize(task.pieces) > most_beam_pieces || task.box.area() <= 0)
    return {};
  if (task.box.width <= task.box.height) return BeamSearch(task, beam).run(budget);

  // Across the shorter side, a skyline has fewer ledges.
  std::vector<Piece> mirrored(task.pieces.begin(), task.pieces.end());
  for (Piece& piece : mirrored) piece.size = piece.size.turned();
  Filling filling = fit_by_beam({mirrored, task.box.turned()}, beam, budget);
  for (auto& [piece, box] : filling.layout) box = {box.bottom, box.left, box.top, box.right};
  return filling;
}

}  // namespace quoin
