#include "parsers/yal/yal.hpp"

#include <cmath>
#include <set>
#include <unordered_map>

#include <fmt/format.h>

#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/common/name_table.hpp"
#include "parsers/yal/yal_modules.hpp"

namespace quoin {
namespace {

using yal::Module;
using yal::Port;
using yal::Side;

Axis axis_along(Side side) {
  return side == Side::left || side == Side::right ? Axis::y : Axis::x;
}

RealPoint on_side(const Rect& box, Side side, double along) {
  const Point edge = side == Side::left || side == Side::bottom ? box.low() : box.high();
  RealPoint point = to_real(edge);
  point[axis_along(side)] = along;
  return point;
}

RealPoint port_position(const Port& port, const Rect& box) {
  if (!port.side) return port.position.value_or(box.center());
  return on_side(box, *port.side, port.along.value_or(box.center()[axis_along(*port.side)]));
}

/// The pin offsets that an instance with `signal_count` signals connects, in order.
/// Files disagree on which ports get a signal, so the count decides: every entry; or one for all
/// entries of a name; or that without feed-throughs; or also without power.
std::vector<RealPoint> connected_offsets(const Module& module, std::size_t signal_count) {
  std::vector<Bounds> pins;
  for (int level = 0; level < 4; ++level) {
    pins.clear();
    std::unordered_map<std::string_view, std::size_t> by_name;
    for (const Port& port : module.ports) {
      if ((level >= 2 && same_word(port.type, "F")) || (level >= 3 && same_word(port.type, "PWR")))
        continue;
      const std::size_t index =
          level == 0 ? pins.size() : by_name.emplace(port.name, pins.size()).first->second;
      pins.resize(std::max(pins.size(), index + 1));
      pins[index].add(port_position(port, *module.box));
    }
    if (pins.size() == signal_count) break;
  }
  std::vector<RealPoint> offsets;
  offsets.reserve(pins.size());
  for (const Bounds& pin : pins) offsets.push_back(pin.center() - module.box->center());
  return offsets;
}

std::string note_on_repeated_pins(const Module& module) {
  std::set<std::string_view> names;
  for (const Port& port : module.ports) {
    if (!names.insert(port.name).second)
      return fmt::format(
          "; it has {} entries with repeated pin names, such as {}, so give a signal for each "
          "entry or for each name",
          module.ports.size(), quote(port.name));
  }
  return "";
}

class Elaborator {
 public:
  Elaborator(const Source& source, Reading& reading)
      : source_(source), modules_(yal::read_modules(source, reading)) {
    design_.name = design_name_of(source.name());
    design_.units = reading.units();
    for (int index = 0; index < std::ssize(modules_); ++index) {
      module_names_.add(source, modules_[index].name, {Owner::block, index});
    }
  }

  Design run() && {
    const Module& parent = find_parent();
    for (const yal::Instance& instance : parent.network) add_instance(instance);
    require_sane_area(design_, {source_.name()});
    add_terminals(parent);
    for (auto& [name, pins] : signals_) design_.add_net(std::string(name), pins);
    return std::move(design_);
  }

 private:
  const Module& find_parent() const {
    const Module* parent = nullptr;
    for (const Module& module : modules_) {
      if (!module.is_parent) continue;
      if (parent != nullptr)
        source_.fail(module.name,
                     "this is a second module of TYPE PARENT, but a file holds one circuit");
      parent = &module;
    }
    if (parent == nullptr)
      source_.fail(source_.end(),
                   fmt::format("no module has TYPE PARENT, so this is a library of {} modules and "
                               "no circuit; add a parent, unless the file is cut off",
                               modules_.size()));
    return *parent;
  }

  void connect(std::string_view signal, const Pin& pin) {
    const auto [at, is_new] = signal_index_.emplace(signal, signals_.size());
    if (is_new) signals_.emplace_back(signal, std::vector<Pin>{});
    signals_[at->second].second.push_back(pin);
  }

  void add_instance(const yal::Instance& instance) {
    const std::string_view name = instance[0];
    if (instance.size() < 2)
      source_.fail(name, fmt::format("instance {} names no module", quote(name)));
    const NameTable::Entry* entry = module_names_.find(instance[1]);
    if (entry == nullptr) {
      source_.fail(instance[1],
                   fmt::format("instance {} uses module {}, which is not defined{}", quote(name),
                               quote(instance[1]), module_names_.suggestion_for(instance[1])));
    }
    const Module& module = modules_[entry->index];
    if (module.is_parent)
      source_.fail(instance[1], "the parent cannot be an instance inside itself");
    if (!module.box || module.box->is_inverted()) {
      source_.fail(module.name, fmt::format("module {} needs DIMENSIONS, or both WIDTH and HEIGHT",
                                            quote(module.name)));
    }
    const auto signals = std::span(instance).subspan(2);
    const std::vector<RealPoint> offsets = connected_offsets(module, signals.size());
    if (offsets.size() != signals.size()) {
      source_.fail(name,
                   fmt::format("instance {} lists {} signals, but module {} has {} signal pins{}",
                               quote(name), signals.size(), quote(module.name), offsets.size(),
                               note_on_repeated_pins(module)));
    }
    const int block = design_.block_count();
    block_names_.add(source_, name, {Owner::block, block});
    design_.blocks.push_back(
        {.name = std::string(name), .size = module.box->size(), .outline = module.outline});
    for (std::size_t pin = 0; pin < signals.size(); ++pin) {
      connect(signals[pin], {Owner::block, block, offsets[pin]});
    }
  }

  void add_terminals(const Module& parent) {
    std::unordered_map<std::string_view, int> uses;
    for (const Port& port : parent.ports) {
      // A supply comes in on several pads, and a pad may be named like an instance.
      const int earlier = uses[port.name]++ + (block_names_.find(port.name) != nullptr ? 1 : 0);
      connect(port.name, {Owner::terminal, static_cast<int>(design_.terminals.size())});
      design_.terminals.push_back(
          {earlier == 0 ? std::string(port.name) : fmt::format("{}@{}", port.name, earlier),
           port.position});
    }
    for (const Side side : {Side::left, Side::right, Side::bottom, Side::top})
      spread_pads(parent, side);
  }

  /// Pads given by side go on the parent's frame if it can hold the blocks, and otherwise on a
  /// square that can. Where their distances do not lie on it, they are spaced evenly in order.
  void spread_pads(const Module& parent, Side side) {
    const Coord square = std::llround(std::sqrt(1.1 * static_cast<double>(design_.block_area())));
    const bool has_frame = parent.box && parent.box->area() >= design_.block_area();
    const Rect frame = has_frame ? *parent.box : Rect{0, 0, square, square};
    const double low = to_real(frame.low())[axis_along(side)];
    const double high = to_real(frame.high())[axis_along(side)];

    std::vector<std::pair<double, int>> pads;
    bool all_on_frame = has_frame;
    for (int index = 0; index < std::ssize(parent.ports); ++index) {
      const Port& port = parent.ports[index];
      if (port.side != side) continue;
      pads.emplace_back(port.along.value_or(0), index);
      all_on_frame = all_on_frame && port.along && low <= *port.along && *port.along <= high;
    }
    std::ranges::sort(pads);
    const double pitch = (high - low) / static_cast<double>(pads.size() + 1);
    for (int rank = 0; rank < std::ssize(pads); ++rank) {
      const double along = all_on_frame ? pads[rank].first : std::round(low + pitch * (rank + 1));
      design_.terminals[TerminalId(pads[rank].second)].position = on_side(frame, side, along);
    }
  }

  const Source& source_;
  std::vector<Module> modules_;
  NameTable module_names_;
  NameTable block_names_;
  std::vector<std::pair<std::string_view, std::vector<Pin>>> signals_;
  std::unordered_map<std::string_view, std::size_t> signal_index_;
  Design design_;
};

}  // namespace

Circuit read_yal(const Source& source, Reading& reading) {
  return {Elaborator(source, reading).run()};
}

}  // namespace quoin
