// Puts the unplaced I/O pins on the slots nearest to their nets, as a pin placer would. Pins with
// like nets are sent to runs of slots by one transportation problem, and then lined up in each run.
#pragma once

#include "placers/chip/global/multilevel_netlist.hpp"
#include "placers/chip/io_pins/pin_rows.hpp"

namespace quoin {

enum class PinChoice {
  /// The least length in all.
  shortest,
  /// Each pin in turn takes the nearest run that has room, as in OpenROAD's pin placer.
  first_come,
};

class PinAssigner {
 public:
  /// Where pins compete for slots, each one's length counts by its weight.
  /// A higher `resolution` gives shorter wires, and takes longer by about its third power.
  PinAssigner(const Problem& problem, const MultilevelNetlist& netlist,
              const IdVector<TerminalId, int>& weights, int resolution);

  /// Whether every pin can have a slot of its own that its rules allow.
  bool has_room() const { return has_room_; }

  /// Moves the loose terminals of `layout`, and returns their places in the netlist's order.
  /// Without room for all, some share a slot.
  std::vector<PlacedTerminal> assign(Layout& layout, PinChoice choice = PinChoice::shortest) const;

  /// The nominal seconds of one call.
  double work() const;

 private:
  std::vector<Rect> net_boxes(const Layout& layout) const;
  /// The runs, less what the rows take. None if those have no room.
  std::vector<SlotRun> runs_beside_rows(std::span<const RealPoint> goals,
                                        std::vector<PlacedTerminal>& places) const;
  /// For each pin its run, or -1 in a row. Empty if the runs, each `stretch` times as long, cannot
  /// hold them.
  std::vector<int> choose_runs(const std::vector<Rect>& boxes, std::span<const SlotRun> free,
                               int stretch) const;
  std::vector<int> take_nearest_runs(const std::vector<Rect>& boxes,
                                     std::span<const SlotRun> free) const;
  void put_in_order(std::vector<PlacedTerminal>& places) const;

  const Problem& problem_;
  const MultilevelNetlist& netlist_;
  int resolution_;
  std::vector<SlotRun> runs_;
  /// Pins under the same rules are of one kind, which may use some of the runs.
  std::vector<int> kind_of_pin_;
  std::vector<std::vector<int>> runs_of_kind_;
  std::vector<int> weight_of_pin_;
  /// For each terminal, its place among the loose ones, or -1.
  IdVector<TerminalId, int> pin_of_terminal_;
  PinRows rows_;
  /// Where the rows leave room for all other pins.
  std::vector<RealPoint> safe_goals_;
  /// By level: the nets that have a loose terminal.
  std::vector<std::vector<int>> nets_;
  bool has_room_ = false;
};

}  // namespace quoin
