#include "placers/chip/power/power_moves.hpp"

#include <utility>

#include "constraints/check/checker.hpp"
#include "placers/chip/power/powered_places.hpp"

namespace quoin {
namespace {

using Macros = std::vector<PlacedBlock>;

struct MoveParameters {
  /// A macro's own supplies are tested at this many places in each pitch of their straps.
  Coord places_per_pitch = 128;
  /// Each slide that is tried is this much longer than the last.
  double growth = Tuned("moving.growth", 1.3);
  /// With so many macros, one look at the whole grid costs more than a whole search nearby. Such a
  /// chip also has many faults, so each gets coarser slides and the first that mends it.
  int many_macros = Tuned("moving.many_macros", 200);
  double coarse_growth = Tuned("moving.coarse_growth", 2);
  /// A jump goes up to so many pitches of the straps each way, and so many free places are tried.
  int longest_jump = Tuned("moving.longest_jump", 30);
  int most_jumps = Tuned("moving.most_jumps", 8);
  /// In the longest pitch of all straps.
  double longest_slide = Tuned("moving.longest_slide", 1.1);
  /// Of the macros along a channel, those with the longest side on it are moved.
  std::size_t most_macros = Tuned("moving.most_macros", 6);
  int most_passes = Tuned("moving.most_passes", 12);
  /// A channel that no move mends takes longest. After so many, the rest are left too.
  int most_failures = Tuned("moving.most_failures", 40);
  std::size_t few_faults = Tuned("moving.few_faults", 4);
};
const MoveParameters moving;

std::size_t broken_rules(const Problem& problem, const Macros& macros) {
  const Verdict verdict = check(problem.design, problem.constraints, {macros});
  return verdict.violations.size() + std::ranges::count_if(verdict.warnings, &Violation::is_soft);
}

}  // namespace

/// How much is unpowered.
struct PowerMoves::Badness {
  int faults = 0;
  double extent = 0;

  explicit Badness(std::span<const PowerFault> all) {
    for (const PowerFault& fault : all) {
      ++faults;
      extent += static_cast<double>(fault.where.size().longer()) *
                static_cast<double>(std::max<std::size_t>(1, fault.supplies.size()));
    }
  }
};

class PowerMoves::Search {
 public:
  Search(const PowerMoves& moves, const Macros& macros, const PowerFault& fault, Proof proof,
         bool keeps_tracks)
      : moves_(moves),
        cutoff_(moves.cutoff_),
        problem_(moves.problem_),
        macros_(macros),
        fault_(fault),
        proof_(proof),
        keeps_tracks_(keeps_tracks),
        is_coarse_(proof == Proof::nearby && problem_.size() > moving.many_macros),
        core_(moves.builder_.core_among(macros)),
        pitch_(moves.longest_pitch_),
        allowed_(broken_rules(problem_, macros)) {}

  std::optional<PowerMove> best() && {
    // An earlier move has mended it, or its cause lies further away.
    if (is_coarse_ && badness_in(grown(fault_.where, 2 * pitch_)).faults == 0) return std::nullopt;
    std::vector<Slide> slides;
    for (const int macro : moves_.macros_at(macros_, fault_)) {
      for (const Axis axis : both_axes) {
        for (const int sign : {-1, 1}) slides.push_back({macro, macros_[macro].orient, axis, sign});
      }
    }
    try_all(slides);
    if (!mending_ && fault_.macro != power::no_macro) {
      slides.resize(std::min<std::size_t>(slides.size(), 4));
      const OrientSet mirrors = problem_.limits.blocks[fault_.macro].orients.with_turn(
          is_turned(macros_[fault_.macro].orient));
      for (int index = 0; index < mirrors.size() && !mending_; ++index) {
        for (Slide& slide : slides) slide.orient = mirrors[index];
        if (mirrors[index] != macros_[fault_.macro].orient) try_all(slides);
      }
    }
    return mending_ ? std::move(mending_) : std::move(easing_);
  }

  /// For a channel that no slide mends: one of its macros goes to the nearest free place that is
  /// whole pitches away, where the straps cross it as they do now.
  std::optional<PowerMove> jump() && {
    jumps_ = true;
    std::vector<Point> ways;
    for (int x = -moving.longest_jump; x <= moving.longest_jump; ++x) {
      for (int y = -moving.longest_jump; y <= moving.longest_jump; ++y)
        ways.push_back({x * pitch_, y * pitch_});
    }
    std::ranges::stable_sort(ways, {}, [](Point way) { return std::abs(way.x) + std::abs(way.y); });
    for (const int macro : moves_.macros_at(macros_, fault_)) {
      int tries = 0;
      for (const Point way : std::span(ways).subspan(1)) {
        if (mending_ || tries == moving.most_jumps || cutoff_.is_reached()) break;
        const auto along = [&](Axis axis) {
          return slid({macro, macros_[macro].orient, axis, 1, way[axis]}).box.low()[axis];
        };
        const PlacedBlock placed{
            Rect::at({along(Axis::x), along(Axis::y)}, macros_[macro].box.size()),
            macros_[macro].orient};
        if (!is_free(macro, placed)) continue;
        Macros after = macros_;
        after[macro] = placed;
        try_move(macro, std::move(after), hull(fault_.where, placed.box));
        ++tries;
      }
    }
    return std::move(mending_);
  }

 private:
  struct Slide {
    int macro;
    Orient orient;
    Axis axis;
    int sign;
    /// The next to try.
    Coord distance = 0;
  };

  bool goes_on() const { return !(is_coarse_ && mending_) && !cutoff_.is_reached(); }

  /// The shortest first, until no longer one can be the least.
  void try_all(std::vector<Slide> slides) {
    for (const Slide& slide : slides) {
      if (const Coord room = room_ahead(slide); room > 0 && room < 2 * pitch_ && goes_on())
        try_slide({slide.macro, slide.orient, slide.axis, -slide.sign, -room}, slide.sign);
    }
    const double growth = is_coarse_ ? moving.coarse_growth : moving.growth;
    const auto longest = std::llround(moving.longest_slide * static_cast<double>(pitch_));
    while (!slides.empty() && goes_on()) {
      const auto next = std::ranges::min_element(slides, {}, &Slide::distance);
      if (next->distance > (mending_ ? mending_->distance : longest)) return;
      const Coord step = std::max(problem_.design.grid(), pitch_ / moving.places_per_pitch);
      if (pitch_of_feeders(next->macro, next->orient, next->axis) > 0 &&
          is_unpowered_alone(next->macro, slid(*next))) {
        next->distance += step;
      } else if (try_slide(*next, next->sign)) {
        next->distance = std::llround(growth * static_cast<double>(next->distance)) + step;
      } else {
        slides.erase(next);
      }
    }
  }

  Coord pitch_of_feeders(int macro, Orient orient, Axis axis) const {
    return moves_.grid_.feeding_pitch(macro, orient, axis, problem_.design.chip->library,
                                      problem_.frame);
  }

  bool is_unpowered_alone(int macro, const PlacedBlock& placed) const {
    const std::optional<PowerFault> fault = moves_.builder_.fault_alone(macro, placed, core_);
    return fault && fault->cause >= PowerFault::Cause::not_crossed;
  }

  /// To the next macro or the end of its range, which closes a channel.
  Coord room_ahead(const Slide& slide) const {
    const auto& [macro, orient, axis, sign, distance] = slide;
    const Rect range = problem_.corner_range(macro, macros_[macro]);
    const Rect own = footprint(macro, macros_);
    Coord room = sign * ((sign > 0 ? range.high() : range.low()) - macros_[macro].box.low())[axis];
    for (int other = 0; other < problem_.size(); ++other) {
      if (is_ahead(own, other, macros_, axis, sign))
        room = std::min(room, gap(own, footprint(other, macros_), axis));
    }
    return room;
  }

  Rect footprint(int macro, const Macros& macros) const {
    return problem_.limits.blocks[macro].footprint(macros[macro]);
  }

  bool is_free(int macro, const PlacedBlock& placed) const {
    if (problem_.corner_range(macro, placed).clamp(placed.box.low()) != placed.box.low())
      return false;
    const Rect own = problem_.limits.blocks[macro].footprint(placed);
    for (int other = 0; other < problem_.size(); ++other) {
      if (other != macro && overlap(own, footprint(other, macros_)) &&
          !problem_.design.blocks[other].is_overlay)
        return false;
    }
    return true;
  }

  bool is_ahead(const Rect& box, int other, const Macros& macros, Axis axis, int sign) const {
    const Rect theirs = footprint(other, macros);
    return gap(box, theirs, across(axis)) < 0 && !problem_.design.blocks[other].is_overlay &&
           sign * (theirs.center() - box.center())[axis] > 0;
  }

  const Lattice& lattice_of(int macro, Orient orient, Axis axis) {
    const auto [entry, is_new] =
        lattices_.try_emplace({macro, orient, axis}, problem_.design.grid());
    if (is_new && keeps_tracks_ && is_best_for_tracks(problem_.design, macro, macros_[macro]))
      entry->second = track_lattice(problem_.design, macro, orient, axis);
    return entry->second;
  }

  /// At least that far, to the next place that it may have.
  PlacedBlock slid(const Slide& slide) {
    const auto& [macro, orient, axis, sign, distance] = slide;
    const Rect& box = macros_[macro].box;
    const Coord wanted = box.low()[axis] + sign * distance;
    const Lattice& lattice = lattice_of(macro, orient, axis);
    const Coord at = sign > 0 ? lattice.at_or_above(wanted) : lattice.at_or_below(wanted);
    return {box.moved(axis, at - box.low()[axis]), orient};
  }

  /// Blocks that a rule relates along this axis go as one.
  std::vector<int> tied_to(int macro, Axis axis) const {
    std::vector<int> tied;
    for (const RelativeConstraint& rule : problem_.limits.relative_constraints) {
      const auto* level = std::get_if<relative::Level>(&rule.kind);
      const bool ties = level != nullptr ? level->axis == axis
                                         : std::holds_alternative<relative::Joined>(rule.kind);
      if (ties && std::ranges::count(rule.blocks, macro) > 0)
        tied.insert(tied.end(), rule.blocks.begin(), rule.blocks.end());
    }
    return tied;
  }

  /// With those in its way pushed ahead, each to a place with straps. Nothing if one cannot go.
  std::optional<Macros> pushed(const Slide& slide, int sign) {
    const Axis axis = slide.axis;
    Macros after = macros_;
    after[slide.macro] = slid(slide);
    const auto way = [&](int macro) {
      return sign * (after[macro].box.low() - macros_[macro].box.low())[axis];
    };
    for (std::vector moved{slide.macro}; !moved.empty();) {
      const int macro = moved.back();
      moved.pop_back();
      const Rect range = problem_.corner_range(macro, after[macro]);
      if (range.clamp(after[macro].box.low())[axis] != after[macro].box.low()[axis])
        return std::nullopt;
      for (const int other : tied_to(macro, axis)) {
        if (way(other) >= way(macro)) continue;
        after[other].box = macros_[other].box.moved(axis, sign * way(macro));
        moved.push_back(other);
      }
      const Rect own = footprint(macro, macros_);
      for (int other = 0; other < problem_.size(); ++other) {
        if (!is_ahead(own, other, macros_, axis, sign)) continue;
        const Coord room = std::max<Coord>(0, gap(own, footprint(other, macros_), axis));
        if (way(macro) - room <= way(other)) continue;
        after[other] = nearest_powered({other, after[other].orient, axis, sign, way(macro) - room});
        moved.push_back(other);
      }
    }
    return after;
  }

  PlacedBlock nearest_powered(const Slide& least) {
    const Coord pitch = pitch_of_feeders(least.macro, least.orient, least.axis);
    for (Slide slide = least; slide.distance < least.distance + pitch;
         slide.distance += std::max<Coord>(1, 4 * pitch / moving.places_per_pitch)) {
      if (!is_unpowered_alone(slide.macro, slid(slide))) return slid(slide);
    }
    return slid(least);
  }

  /// False if it cannot go so far.
  bool try_slide(const Slide& slide, int sign) {
    std::optional<Macros> after = pushed(slide, sign);
    if (!after) return false;
    try_move(slide.macro, std::move(*after), fault_.where);
    return true;
  }

  /// The grid is compared around `window` and the macros that move.
  void try_move(int moved, Macros after, Rect window) {
    const Coord distance = movement({macros_}, {after});
    if (after == macros_ || (mending_ && distance >= mending_->distance)) return;
    for (int macro = 0; macro < problem_.size(); ++macro) {
      if (after[macro] != macros_[macro]) window = hull(window, macros_[macro].box);
    }
    // All straps shift with the box around the rows.
    const bool shifts_straps = moves_.builder_.core_among(after) != core_;
    if (shifts_straps && proof_ == Proof::nearby) return;
    window = shifts_straps ? Rect::everywhere() : grown(window, 2 * pitch_);
    Badness before = badness_in(window);
    // A window may not show the fault, but a macro that jumps away surely opens its channel.
    if (jumps_) before.faults = std::max(1, before.faults);
    Badness now(moves_.builder_.built(after, window).faults);
    if (!is_worth_it(before, now) || broken_rules(problem_, after) > allowed_) return;
    if (proof_ == Proof::whole_chip && window != Rect::everywhere()) {
      before = badness_in(Rect::everywhere());
      now = Badness(moves_.faults(after));
      if (!is_worth_it(before, now)) return;
    }
    const bool mends = now.faults < before.faults;
    most_relief_ = mends ? most_relief_ : before.extent - now.extent;
    (mends ? mending_ : easing_) = PowerMove{moved, std::move(after), distance};
  }

  bool is_worth_it(const Badness& before, const Badness& now) const {
    return now.faults < before.faults ||
           (!mending_ && now.faults == before.faults && before.extent - now.extent > most_relief_);
  }

  Badness badness_in(const Rect& window) {
    const auto known = std::ranges::find(before_, window, &std::pair<Rect, Badness>::first);
    if (known != before_.end()) return known->second;
    return before_.emplace_back(window, Badness(moves_.builder_.built(macros_, window).faults))
        .second;
  }

  const PowerMoves& moves_;
  const Cutoff& cutoff_;
  const Problem& problem_;
  const Macros& macros_;
  const PowerFault& fault_;
  Proof proof_;
  bool keeps_tracks_;
  bool is_coarse_;
  bool jumps_ = false;
  Rect core_;
  /// The longest of all straps.
  Coord pitch_;
  std::size_t allowed_;
  std::map<std::tuple<int, Orient, Axis>, Lattice> lattices_;
  std::vector<std::pair<Rect, Badness>> before_;
  /// The least move that leaves fewer faults, and the one that makes them smallest.
  std::optional<PowerMove> mending_;
  std::optional<PowerMove> easing_;
  double most_relief_ = 0;
};

PowerMoves::PowerMoves(const Problem& problem, Cutoff cutoff)
    : problem_(problem),
      cutoff_(std::move(cutoff)),
      grid_(*problem.design.chip->power),
      builder_(problem.design, grid_),
      orients_(powered_orients(problem)) {
  const Library& library = problem.design.chip->library;
  for (const LayerId layer : library.layers.ids())
    longest_pitch_ = std::max(longest_pitch_, grid_.pitch_on(layer, library, problem.frame));
}

std::vector<int> PowerMoves::macros_at(std::span<const PlacedBlock> macros,
                                       const PowerFault& fault) const {
  if (fault.macro != power::no_macro) return {fault.macro};
  if (!is_of_channel(fault.cause)) return {};
  Coord halo = grid_.row_halo.longer();
  for (const auto& [macro, own] : grid_.own_row_halos)
    halo = std::max({halo, own.left, own.bottom, own.right, own.top});
  for (const MacroGrid& own : grid_.macro_grids)
    halo = std::max({halo, own.halo.left, own.halo.bottom});
  const Rect near = grown(fault.where, halo + problem_.design.chip->floor.row_height);
  std::vector<int> found;
  for (int macro = 0; macro < problem_.size(); ++macro) {
    if (overlap(near, macros[macro].box) && !problem_.design.blocks[macro].is_overlay)
      found.push_back(macro);
  }
  std::ranges::stable_sort(found, std::greater(), [&](int macro) {
    return intersection(near, macros[macro].box).size().longer();
  });
  found.resize(std::min(found.size(), moving.most_macros));
  return found;
}

std::optional<PowerMove> PowerMoves::least_move(const Macros& macros, const PowerFault& fault,
                                                Proof proof) const {
  if (fault.cause < PowerFault::Cause::not_crossed || cutoff_.is_reached()) return std::nullopt;
  if (fault.macro != power::no_macro &&
      orients_[fault.macro].with_turn(is_turned(macros[fault.macro].orient)).empty())
    return std::nullopt;
  std::optional<PowerMove> move = Search(*this, macros, fault, proof, /*keeps_tracks=*/true).best();
  const auto is_on_tracks = [&](int macro) {
    return is_best_for_tracks(problem_.design, macro, macros[macro]);
  };
  if (move || std::ranges::none_of(macros_at(macros, fault), is_on_tracks)) return move;
  return Search(*this, macros, fault, proof, /*keeps_tracks=*/false).best();
}

Proof proof_for(std::size_t fault_count) {
  return fault_count > moving.few_faults ? Proof::nearby : Proof::whole_chip;
}

/// A move for each fault, and then one look at the whole grid, for as long as that gets better.
void PowerMoves::mend_nearby(Macros& macros, std::vector<PowerFault>& open) const {
  const bool is_large = problem_.size() > moving.many_macros;
  for (int pass = 0; pass < moving.most_passes; ++pass) {
    if (!is_large && proof_for(open.size()) != Proof::nearby) return;
    Macros after = macros;
    for (const PowerFault& fault : open) {
      // Where an earlier move has changed things, the fault may be gone.
      const auto has_moved = [&](int macro) { return after[macro] != macros[macro]; };
      if (std::ranges::any_of(macros_at(macros, fault), has_moved)) continue;
      // On a large chip, one macro out of its place costs less than another search would.
      std::optional<PowerMove> move;
      if (is_large && pass > 0 && is_of_channel(fault.cause))
        move = Search(*this, after, fault, Proof::nearby, /*keeps_tracks=*/true).jump();
      if (!move) move = least_move(after, fault, Proof::nearby);
      if (move) after = std::move(move->after);
    }
    if (after == macros) return;
    std::vector<PowerFault> left = faults(after);
    if (left.size() >= open.size() + (is_large ? 1 : 0)) return;
    macros = std::move(after);
    open = std::move(left);
  }
}

Macros PowerMoves::mended(Macros macros) const {
  if (cutoff_.is_reached()) return macros;
  std::vector<PowerFault> open = faults(macros);
  mend_nearby(macros, open);
  bool has_moved = true;
  int failures = 0;
  const auto goes_on = [&] { return failures < moving.most_failures && !cutoff_.is_reached(); };
  for (int pass = 0; pass < moving.most_passes && std::exchange(has_moved, false); ++pass) {
    for (std::size_t next = 0; next < open.size() && goes_on(); ++next) {
      std::optional<PowerMove> move = least_move(macros, open[next]);
      failures += !move && is_of_channel(open[next].cause) ? 1 : 0;
      if (!move) continue;
      std::vector<PowerFault> left = faults(move->after);
      if (left.size() < open.size()) --next;
      macros = std::move(move->after);
      open = std::move(left);
      has_moved = true;
    }
  }
  return macros;
}

}  // namespace quoin
