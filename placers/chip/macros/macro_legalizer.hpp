// Builds a legal, tidy arrangement one macro or array at a time. Each takes the place near its
// goal where it lies closest against the core's edge and the other macros, leaves no sliver, buries
// no pins, and meets its rules.
#pragma once

#include "placers/chip/routing/pin_channels.hpp"
#include "placers/common/budget.hpp"

namespace quoin {

struct Tidiness {
  /// How far a macro goes to have neighbours all around, in its own sides.
  double attraction = 2;
  /// Channels before pins are this many times as wide as they must be. 0 leaves none.
  double channel_factor = 1;
};

struct Member {
  int macro;
  PlacedBlock placed;
};
/// Macros that move as one, at the place where they are wanted.
using Unit = std::vector<Member>;

class MacroLegalizer {
 public:
  /// Those of `macros` that are placed stay as they are.
  MacroLegalizer(const Problem& problem, const PinChannels& channels,
                 std::vector<PlacedBlock> macros, const Tidiness& tidiness);

  /// Each is false if it finds no room. A macro on its own may be mirrored, or at a pinch turned.
  bool insert(const Unit& unit);
  bool insert(int macro, const PlacedBlock& goal);
  /// In a good order: those with rules first, then the large, then from the core's edge inwards.
  /// With a budget, it gives up once that expires, or where the work gets out of hand.
  bool insert_each(Unit goals, const Budget* budget = nullptr);

  const std::vector<PlacedBlock>& macros() const { return macros_; }
  /// In nominal seconds so far.
  double work() const;

 private:
  /// A unit's boxes: with halos, with the channels that it would like, and with what its pins need.
  struct Outline {
    Rect footprint;
    Rect clearance;
    Rect access;

    Outline moved(Point by) const {
      return {footprint.moved(by), clearance.moved(by), access.moved(by)};
    }
  };
  struct Choice {
    double cost = std::numeric_limits<double>::infinity();
    Unit unit;
  };

  Outline outline_of(const Unit& unit) const;
  Rect shift_range(const Unit& unit) const;
  std::vector<Coord> shifts_along(Axis axis, const Unit& unit, const Outline& own,
                                  const Rect& range, Coord reach);
  double macro_penalty(const Outline& own) const;
  double rule_cost(const Unit& unit, Point shift, double side);
  void search_within(Coord reach, const Unit& unit, double handicap, Choice& best);
  bool take_best(std::span<const std::pair<Unit, double>> variants);

  const Problem& problem_;
  const PinChannels& channels_;
  Tidiness tidiness_;
  std::vector<PlacedBlock> macros_;
  std::vector<Outline> placed_;
  std::vector<std::vector<const RelativeConstraint*>> rules_of_;
  /// Of the place that is being searched.
  std::vector<Outline> neighbours_;
  std::vector<Rect> obstacles_;
  std::int64_t steps_ = 0;
};

}  // namespace quoin
