#include <charconv>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "flows/partitions/cut.hpp"
#include "parsers/verilog/module_text.hpp"

namespace quoin::verilog {
namespace {

/// `data[3]` is bit 3 of `data`, and any other name is a scalar.
std::pair<std::string, std::optional<int>> as_bus_bit(std::string_view name) {
  const std::size_t open = name.rfind('[');
  int index = 0;
  if (open == 0 || open == std::string_view::npos || name[open - 1] == '\\' ||
      !name.ends_with(']') ||
      std::from_chars(&name[open + 1], &name.back(), index).ptr != &name.back())
    return {unescaped(name), std::nullopt};
  return {unescaped(name.substr(0, open)), index};
}

/// One module with no others inside.
class FlatModule {
 public:
  /// Returns how it is referred to.
  std::string add_port(std::string_view name, Direction direction) {
    const auto [base, index] = as_bus_bit(name);
    Port& port = ports_.try_emplace(base, Port{direction}).first->second;
    taken_.insert(base);
    if (index) port.indices.insert(*index);
    return identifier(base) + (index ? fmt::format("[{}]", *index) : "");
  }
  int add_instance(std::string_view master, const std::string& name) {
    taken_.insert(name);
    instances_.push_back({identifier(master) + " " + identifier(name)});
    return static_cast<int>(instances_.size()) - 1;
  }
  /// Wires, ports and instances share one set of names.
  std::string free_name(std::string name) {
    while (!taken_.insert(name).second) name += '_';
    return name;
  }
  std::string add_wire(const std::string& name) {
    lines_ += fmt::format("  wire {};\n", identifier(name));
    return identifier(name);
  }
  void assign(const std::string& target, const std::string& source) {
    lines_ += fmt::format("  assign {} = {};\n", target, source);
  }
  /// `signal` is empty for a bit of a bus that may stay open.
  void connect(int instance, std::string_view pin, const std::string& signal) {
    const auto [base, index] = as_bus_bit(pin);
    std::string& known = instances_[instance].pins[base][index.value_or(0)];
    if (known.empty()) known = signal;
  }

  std::string text(std::string_view name) && {
    std::vector<std::string> names;
    std::string declarations;
    for (const auto& [base, port] : ports_) {
      names.push_back(identifier(base));
      declarations +=
          fmt::format("  {} {}{};\n", direction_keyword(port.direction),
                      port.indices.empty()
                          ? ""
                          : fmt::format("[{}:{}] ", *port.indices.rbegin(), *port.indices.begin()),
                      names.back());
    }
    std::string instances;
    for (const Member& member : instances_) instances += text_of(member);
    return fmt::format("module {} (\n  {}\n);\n{}{}{}endmodule\n", identifier(name),
                       fmt::join(names, ",\n  "), declarations, lines_, instances);
  }

 private:
  struct Port {
    Direction direction;
    std::set<int> indices;
  };
  struct Member {
    std::string head;
    std::map<std::string, std::map<int, std::string, std::greater<>>> pins;
  };

  std::string text_of(const Member& member) {
    std::vector<std::string> connections;
    for (const auto& [pin, bits] : member.pins) {
      if (std::ranges::all_of(bits, [](const auto& bit) { return bit.second.empty(); })) continue;
      std::vector<std::string> signals;
      for (const auto& [index, signal] : bits)
        signals.push_back(!signal.empty() ? signal
                                          : add_wire(free_name(fmt::format("open_{}", ++opens_))));
      connections.push_back(fmt::format(
          ".{}({})", identifier(pin),
          bits.size() > 1 ? fmt::format("{{{}}}", fmt::join(signals, ", ")) : signals[0]));
    }
    return fmt::format("  {} ({});\n", member.head, fmt::join(connections, ", "));
  }

  std::map<std::string, Port> ports_;
  std::vector<Member> instances_;
  std::set<std::string> taken_;
  std::string lines_;
  int opens_ = 0;
};

class FlatCutter {
 public:
  FlatCutter(const Design& design, std::span<Partition> partitions)
      : design_(design),
        partitions_(partitions),
        membership_(design, partitions),
        levels_(partitions.size() + 1),
        macro_places_(design.blocks.size()),
        cell_places_(design.cells.size()) {}

  LevelNetlist run(const MayShare& may_share) && {
    add_instances();
    for (const NetId id : design_.nets.ids())
      split({.name = design_.nets[id].name, .whole = id}, design_.pins_of(design_.nets[id]));
    for (const auto& [name, value, pins] : design_.constant_nets)
      split({.name = name, .constant = value}, pins);

    MasterNames names(design_);
    std::vector<std::string> contents;
    for (int index = 0; index < std::ssize(partitions_); ++index) {
      contents.push_back(finish_inside(index));
      int& original = partitions_[index].original = 0;
      while (original < index &&
             (partitions_[original].original != original || contents[original] != contents[index] ||
              !may_share(original, index)))
        ++original;
      LevelNetlist& netlist = levels_[index].netlist;
      netlist.module = original == index ? names.like(partitions_[index].name)
                                         : partitions_[original].netlist->module;
      if (original == index) netlist.verilog = std::move(levels_[index].text).text(netlist.module);
      for (std::size_t pin = 0; pin < partitions_[index].pins.size(); ++pin)
        partitions_[index].pins[pin].port = partitions_[original].pins[pin].port;
      partitions_[index].netlist = std::make_shared<LevelNetlist>(std::move(netlist));
    }
    return finish_above();
  }

 private:
  struct Level {
    LevelNetlist netlist;
    FlatModule text;
    std::string masters;
  };

  Level& level_of(int partition) {
    return partition == Membership::none ? levels_.back() : levels_[partition];
  }
  int place_of(const Pin& pin) const {
    return pin.owner == Owner::block ? macro_places_[pin.index] : cell_places_[pin.cell()];
  }

  int add_instance(int partition, const auto& instance) {
    const Master& master = design_.chip->library.masters[instance.master];
    const std::string name =
        unescaped(instance.name)
            .substr(partition == Membership::none ? 0 : partitions_[partition].prefix.size());
    Level& level = level_of(partition);
    level.masters += master.name + " " + name + " ";
    const int place = level.text.add_instance(master.name, name);
    for (const MasterPin& pin : master.pins) {
      if (pin.name.ends_with(']')) level.text.connect(place, pin.name, "");
    }
    return place;
  }

  void add_instances() {
    for (int index = 0; Partition & partition : partitions_) {
      partition.is_flat = true;
      for (const int macro : partition.macros)
        macro_places_[macro] = add_instance(index, design_.blocks[macro]);
      for (const CellId cell : partition.cells)
        cell_places_[cell] = add_instance(index, design_.cells[cell]);
      ++index;
    }
    for (int macro = 0; macro < design_.block_count(); ++macro) {
      if (membership_.of_macro(macro) == Membership::none)
        macro_places_[macro] = add_instance(Membership::none, design_.blocks[macro]);
    }
    for (const CellId cell : design_.cells.ids()) {
      if (membership_.of_cell(cell) == Membership::none)
        cell_places_[cell] = add_instance(Membership::none, design_.cells[cell]);
    }
  }

  /// Each level ties its own pins, so a constant needs no port.
  void split(const LevelNet& net, std::span<const Pin> pins) {
    std::map<int, LevelNet> pieces;
    for (const Pin& pin : pins) {
      if (pin.master_pin || pin.owner == Owner::terminal)
        pieces.try_emplace(membership_.of(pin), net).first->second.pins.push_back(pin);
    }
    const bool crosses = pieces.size() > 1 && !net.constant;
    if (crosses) {
      pieces.try_emplace(Membership::none, net);
      piece_above_[net.whole] = levels_.back().netlist.nets.size();
    }
    for (auto& [partition, piece] : pieces)
      level_of(partition).netlist.nets.push_back(std::move(piece));
  }

  Direction direction_of(const LevelNet& net) const {
    Direction direction = Direction::input;
    for (const Pin& pin : net.pins) {
      const Direction own = design_.master_pin_of(pin)->direction;
      if (own != Direction::input && direction != Direction::output) direction = own;
    }
    return direction;
  }

  void connect(Level& level, const LevelNet& net, const std::string& signal) const {
    for (const Pin& pin : net.pins) {
      if (pin.master_pin)
        level.text.connect(place_of(pin), design_.master_pin_of(pin)->name, signal);
    }
  }
  static std::string literal_of(const LevelNet& net) { return *net.constant ? "1'b1" : "1'b0"; }

  /// Returns its contents in a form that is equal for copies.
  std::string finish_inside(int index) {
    Partition& partition = partitions_[index];
    Level& level = levels_[index];
    const auto key_of = [&](const Pin& pin) { return std::pair(place_of(pin), pin.master_pin); };
    for (LevelNet& net : level.netlist.nets) std::ranges::sort(net.pins, {}, key_of);
    std::ranges::sort(level.netlist.nets, {},
                      [&](const LevelNet& net) { return key_of(net.pins[0]); });
    std::string contents = level.masters;
    for (LevelNet& net : level.netlist.nets) {
      std::string name = unescaped(net.name);
      if (name.size() > partition.prefix.size() && name.starts_with(partition.prefix))
        name.erase(0, partition.prefix.size());
      const bool is_port = piece_above_.contains(net.whole);
      // Tools disagree on the spelling of any other port in a LEF.
      if (is_port) name = as_plain_name(name);
      name = level.text.free_name(name);
      net.name = escaped_for_def(name);
      if (is_port) {
        net.ports.push_back({index, static_cast<int>(partition.pins.size())});
        levels_.back().netlist.nets[piece_above_.at(net.whole)].ports.push_back(net.ports[0]);
        partition.pins.push_back({name, direction_of(net), net.whole});
      }
      connect(level, net,
              net.constant ? literal_of(net)
              : is_port    ? level.text.add_port(name, direction_of(net))
                           : level.text.add_wire(name));
      contents += net.constant ? literal_of(net) : is_port ? "port" : "wire";
      for (const Pin& pin : net.pins)
        contents += fmt::format(" {} {} ", place_of(pin), pin.master_pin.index());
    }
    return contents;
  }

  LevelNetlist finish_above() {
    Level& level = levels_.back();
    IdVector<TerminalId, std::string> ports;
    for (const Terminal& terminal : design_.terminals)
      ports.add(terminal.is_supply ? "" : level.text.add_port(terminal.name, terminal.direction));
    std::vector<int> places;
    for (const Partition& partition : partitions_)
      places.push_back(
          level.text.add_instance(partition.netlist->module, unescaped(partition.name)));
    for (const LevelNet& net : level.netlist.nets) {
      std::vector<std::string> own;
      for (const Pin& pin : net.pins) {
        if (pin.owner != Owner::terminal || ports[pin.terminal()].empty()) continue;
        const bool drives = design_.terminals[pin.terminal()].direction == Direction::input;
        own.insert(drives ? own.begin() : own.end(), ports[pin.terminal()]);
      }
      const std::string signal =
          net.constant  ? literal_of(net)
          : own.empty() ? level.text.add_wire(level.text.free_name(unescaped(net.name)))
                        : own[0];
      for (const std::string& port : own) {
        if (port != signal) level.text.assign(port, signal);
      }
      connect(level, net, signal);
      for (const auto& [partition, pin] : net.ports)
        level.text.connect(places[partition], partitions_[partition].pins[pin].port, signal);
    }
    level.netlist.module = unescaped(design_.name);
    level.netlist.verilog = std::move(level.text).text(level.netlist.module);
    return std::move(level.netlist);
  }

  const Design& design_;
  std::span<Partition> partitions_;
  Membership membership_;
  /// The last is the level above.
  std::vector<Level> levels_;
  /// Among the instances of their level.
  std::vector<int> macro_places_;
  IdVector<CellId, int> cell_places_;
  std::map<NetId, std::size_t> piece_above_;
};

}  // namespace

LevelNetlist cut_flat(const Design& design, std::span<Partition> partitions,
                      const MayShare& may_share) {
  return FlatCutter(design, partitions).run(may_share);
}

MasterNames::MasterNames(const Design& design) : taken_{"top", lower_cased(design.name)} {
  for (const Master& master : design.chip->library.masters) taken_.insert(lower_cased(master.name));
}

std::string MasterNames::like(std::string_view wanted) {
  constexpr std::size_t longest_file_stem = 240;
  const std::string stem = as_plain_name(unescaped(wanted)).substr(0, longest_file_stem);
  std::string name = stem;
  for (int number = 2; !taken_.insert(lower_cased(name)).second; ++number)
    name = fmt::format("{}_{}", stem, number);
  return name;
}

}  // namespace quoin::verilog
