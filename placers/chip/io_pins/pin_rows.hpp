// The I/O pins of rules with a layer, a pitch or a spread. Each rule's pins are laid out together,
// as a row along their side, before any other pin.
#pragma once

#include "placers/chip/io_pins/pin_slots.hpp"

namespace quoin {

class PinRows {
 public:
  /// Pins go by their number in `pin_of_terminal`, which is -1 for those that are not to be placed.
  PinRows(const Problem& problem, const IdVector<TerminalId, int>& pin_of_terminal);

  bool empty() const { return rows_.empty(); }
  bool holds(int pin) const { return pins_.contains(pin); }

  /// Sets the places of these pins, near their goals. False if a row has no room.
  bool place(std::span<const RealPoint> goals, std::vector<PlacedTerminal>& places) const;
  /// Takes out the slots that these pins then leave no room for.
  void close_slots(SlotRun& run, const std::vector<PlacedTerminal>& places) const;

 private:
  struct Row {
    const PinRule* rule;
    std::vector<int> pins;
    /// Every free track that all its pins' rules allow.
    SlotRun tracks;
    Coord step;
  };

  static void close_slots(SlotRun& run, std::span<const Row> rows,
                          const std::vector<PlacedTerminal>& places);

  std::vector<Row> rows_;
  std::set<int> pins_;
};

}  // namespace quoin
