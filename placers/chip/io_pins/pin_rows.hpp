// The I/O pins that are laid out together, as rows along a side, before any other pin: those of
// rules with a layer, a pitch or a spread, of groups, and those that are mirrored.
#pragma once

#include <map>

#include "placers/chip/io_pins/pin_slots.hpp"

namespace quoin {

class PinRows {
 public:
  /// Pins go by their number in `pin_of_terminal`, which is -1 for those that are not to be placed.
  PinRows(const Problem& problem, const IdVector<TerminalId, int>& pin_of_terminal);

  PinRows(const PinRows&) = delete;
  PinRows& operator=(const PinRows&) = delete;

  bool empty() const { return rows_.empty(); }
  bool holds(int pin) const { return pins_.contains(pin); }

  /// Sets the places of these pins, near their goals. False if a row has no room.
  bool place(std::span<const RealPoint> goals, std::vector<PlacedTerminal>& places) const;
  /// Takes out the slots that these pins then leave no room for.
  void close_slots(SlotRun& run, const std::vector<PlacedTerminal>& places) const;

 private:
  /// One side of the die, on one layer.
  using Edge = std::pair<Sides, LayerId>;
  /// The stretches of an edge that pins have taken, by their low ends. None touches the next.
  using Closed = std::map<Coord, Coord>;
  /// Where a row may lie on one side.
  struct Room {
    Edge edge;
    /// Every free track that its pins' rules allow. Many rows share them.
    std::span<const Coord> tracks;
  };
  struct Row {
    std::vector<int> pins;
    std::vector<Room> sides;
    bool is_mirrored = false;
    bool is_ordered = false;
    bool is_spread = false;
    /// Its pins lie as close together as pins usually do.
    bool is_group = false;
    Coord pitch = 0;
  };

  void add_row(std::span<const TerminalId> terminals, LayerId layer, Row row);
  const std::vector<Coord>& tracks_of(Edge edge, bool is_mirrored);
  PlacedTerminal place_on(Edge edge, Coord at) const;
  /// The tracks of its pins, which it may put in another order. None if there is no room.
  std::vector<Coord> laid_out(Row& row, const Room& room, std::map<Edge, Closed>& closed,
                              std::span<const RealPoint> goals) const;

  const Problem& problem_;
  const IdVector<TerminalId, int>& pin_of_terminal_;
  IdVector<TerminalId, std::vector<const PinRule*>> rules_of_;
  /// Both ways round.
  std::map<TerminalId, TerminalId> mirrors_;
  /// By a pin in a row: the one that lies across from it.
  std::map<int, int> partners_;
  /// For a mirrored row, only those that are free across the die too.
  std::map<std::pair<Edge, bool>, std::vector<Coord>> tracks_;
  std::vector<Row> rows_;
  std::set<int> pins_;
};

}  // namespace quoin
