// The cells of one side of a pad ring: their order, and the places that follow from it.
#pragma once

#include <optional>

#include "floorplan/chip/pad_ring.hpp"
#include "floorplan/support/error.hpp"

namespace quoin {

/// A cell on a side, between the earliest and the latest place for its low end.
struct Seat {
  CellId cell;
  Coord width = 0;
  Coord earliest = -unbounded;
  Coord latest = unbounded;
  std::optional<int> side;
  /// The cells that an ordered rule puts before it.
  std::vector<CellId> after;
  Origin origin;
  /// From the corners. A pad that is deeper than those would meet the next side's.
  Coord clearance = 0;
  /// False for a filler.
  bool is_pad = true;
  /// The rule that holds it together with others, or -1.
  int group = -1;
  /// Its number in the pin-out, or 0.
  int number = 0;
  /// It lies as near to this as the others allow.
  std::optional<Coord> home;
};

class RingSide {
 public:
  RingSide(const PadRing& ring, int side, Coord pitch)
      : start_(ring.start(side)), end_(ring.end(side)), step_(ring.step), pitch_(pitch) {}

  /// From the low end.
  std::vector<Seat> seats;

  Coord length() const { return end_ - start_; }
  /// What a seat takes of the side, with the pitch.
  Coord room_for(const Seat& seat) const { return std::max(seat.width, seat.is_pad ? pitch_ : 0); }
  Coord used() const;
  /// By how much the seat that is worst off comes too late, and its rule.
  std::pair<Coord, Origin> lateness() const;
  /// Those with a home at it, and the others with gaps as equal as their bounds allow.
  std::vector<Coord> places() const;

  /// Puts these in an order that meets their rules, if it finds one.
  void schedule(std::vector<Seat> waiting);
  /// Near the index `wanted`, unless another stretch of the side has far more room. A
  /// choosy one parts no two seats that follow each other by their numbers, or in a span's order.
  bool insert(const Seat& seat, std::ptrdiff_t wanted, bool is_choosy);

 private:
  /// From the low end of one seat to that of the next, at least.
  Coord stride(const Seat& seat, const Seat& next) const;
  Coord earliest_for(const Seat& seat, Coord from) const;
  Coord latest_for(const Seat& seat) const;
  /// `held` has, by seat, a place that it must take. It may be empty.
  std::vector<Coord> latest_places(std::span<const std::optional<Coord>> held) const;
  std::vector<std::optional<Coord>> places_at_homes() const;
  /// The room to spare before each seat, and after the last.
  std::vector<Coord> gaps() const;

  Coord start_;
  Coord end_;
  Coord step_;
  Coord pitch_;
};

}  // namespace quoin
