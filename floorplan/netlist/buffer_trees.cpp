#include "floorplan/netlist/buffer_trees.hpp"

#include <utility>

#include "floorplan/support/names.hpp"

namespace quoin {
namespace {

bool is_buffer(const Master& master) {
  const auto count = [&](Direction direction) {
    return std::ranges::count_if(master.pins, [&](const MasterPin& pin) {
      return pin.use != PinUse::supply && pin.direction == direction;
    });
  };
  return master.kind == MasterClass::core && count(Direction::input) == 1 &&
         count(Direction::output) == 1 && lower_cased(master.name).find("buf") != std::string::npos;
}

struct BufferEnd {
  NetId net;
  int pin = 0;
};

/// By cell, its input and its output. Those of other cells have no net.
IdVector<CellId, std::array<BufferEnd, 2>> buffer_ends(const Design& design) {
  std::vector<bool> is_buffer_master;
  for (const Master& master : design.chip->library.masters)
    is_buffer_master.push_back(is_buffer(master));
  IdVector<CellId, std::array<BufferEnd, 2>> ends(design.cells.size());
  for (const NetId net : design.nets.ids()) {
    for (int next = design.nets[net].first_pin; const Pin& pin : design.pins_of(design.nets[net])) {
      const int place = next++;
      if (pin.owner != Owner::cell) continue;
      const Cell& cell = design.cells[pin.cell()];
      if (cell.fixed || !pin.master_pin || !is_buffer_master[cell.master.index()]) continue;
      const MasterPin& own = *design.master_pin_of(pin);
      if (own.use != PinUse::supply)
        ends[pin.cell()][own.direction == Direction::output ? 1 : 0] = {net, place};
    }
  }
  return ends;
}

}  // namespace

BufferTrees::BufferTrees(const Design& design, Buffering buffering)
    : design_(design),
      next_in_tree_(design.nets.size()),
      buffer_pins_(design.nets.size()),
      is_removed_(design.pins.size()) {
  for (const NetId net : design.nets.ids()) roots_.add(net);
  if (!design.chip || buffering == Buffering::done) return;
  for (const auto& [in, out] : buffer_ends(design)) {
    // A buffer stays if it closes a loop, shares its net with another, or parts two weights.
    if (!in.net || !out.net || roots_[out.net] != out.net || find_root(in.net) == out.net ||
        design.nets[in.net].weight != design.nets[out.net].weight)
      continue;
    roots_[out.net] = in.net;
    buffer_pins_[out.net] = out.pin;
    is_removed_[in.pin] = is_removed_[out.pin] = true;
  }
  for (const NetId net : design.nets.ids()) {
    if (const NetId root = roots_[net] = find_root(net); root != net)
      next_in_tree_[net] = std::exchange(next_in_tree_[root], net);
  }
}

NetId BufferTrees::find_root(NetId net) {
  while (roots_[net] != net) {
    roots_[net] = roots_[roots_[net]];
    net = roots_[net];
  }
  return net;
}

int BufferTrees::driver_of(NetId root) const {
  const Net& net = design_.nets[root];
  for (int place = net.first_pin; const Pin& pin : design_.pins_of(net)) {
    const MasterPin* own = design_.master_pin_of(pin);
    if (pin.owner == Owner::terminal
            ? design_.terminals[pin.terminal()].direction == Direction::input
            : own != nullptr && own->direction == Direction::output)
      return place;
    ++place;
  }
  return net.first_pin;
}

}  // namespace quoin
