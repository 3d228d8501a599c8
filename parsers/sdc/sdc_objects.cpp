#include "parsers/sdc/sdc_objects.hpp"

#include <charconv>

#include <fmt/format.h>

#include "floorplan/support/names.hpp"
#include "floorplan/timing/pin_names.hpp"

namespace quoin::sdc {
namespace {

constexpr std::array<std::string_view, 5> prefixes{"@clock", "@port", "@pin", "@cell", "@net"};

std::string_view bus_of(std::string_view name) {
  return name.ends_with(']') ? name.substr(0, name.rfind('[')) : name;
}

/// The number that a subscript starts with, or as in OpenSTA 0.
int bit_number(std::string_view subscript) {
  int bit = 0;
  std::from_chars(subscript.begin(), subscript.end(), bit);
  return bit;
}

}  // namespace

Objects::Objects(const Design& design, const std::vector<SdcClock>& clocks)
    : design_(design),
      clocks_(clocks),
      pins_of_instance_(count(Kind::instance)),
      pins_of_terminal_(design.terminals.size()) {
  for (int pin = 0; pin < std::ssize(design.pins); ++pin) {
    const std::optional<Object> instance = owner_of(pin, Kind::instance);
    (instance ? pins_of_instance_[instance->index] : pins_of_terminal_[design.pins[pin].terminal()])
        .push_back(pin);
  }
}

std::string Objects::handle(Object object) {
  return fmt::format("{}{}", prefixes[static_cast<int>(object.kind)], object.index);
}

std::optional<Object> Objects::from_handle(std::string_view text) const {
  for (int kind = 0; const std::string_view prefix : prefixes) {
    Object object{static_cast<Kind>(kind++), -1};
    if (!text.starts_with(prefix)) continue;
    const auto [end, error] =
        std::from_chars(text.begin() + prefix.size(), text.end(), object.index);
    if (end == text.end() && object.index >= 0 && object.index < count(object.kind)) return object;
  }
  return std::nullopt;
}

int Objects::count(Kind kind) const {
  const std::array counts{clocks_.size(), design_.terminals.size(), design_.pins.size(),
                          design_.blocks.size() + design_.cells.size(), design_.nets.size()};
  return static_cast<int>(counts[static_cast<int>(kind)]);
}

std::string Objects::name_of(Object object) const {
  const int index = object.index;
  switch (object.kind) {
    case Kind::clock:
      return clocks_[index].name;
    case Kind::port:
      return unescaped(design_.terminals[TerminalId(index)].name);
    case Kind::pin:
      return full_name(design_, design_.pins[index]);
    case Kind::instance:
      return unescaped(index < design_.block_count()
                           ? design_.blocks[index].name
                           : design_.cells[CellId(index - design_.block_count())].name);
    case Kind::net:
      return unescaped(design_.nets[NetId(index)].name);
  }
  return {};
}

std::vector<Object> Objects::matching(Kind kind, std::string_view pattern) {
  const std::string plain = unescaped(pattern);
  std::vector<Object> found;
  if (kind == Kind::pin) {
    const std::size_t divider = plain.rfind('/');
    const std::string own = plain.substr(divider + 1);
    for (const Object instance :
         matching(Kind::instance, divider == std::string::npos ? "*" : plain.substr(0, divider))) {
      for (const int pin : pins_of_instance_[instance.index]) {
        const MasterPin* named = design_.master_pin_of(design_.pins[pin]);
        if (named != nullptr && (matches_pattern(named->name, own) || bus_of(named->name) == own))
          found.push_back({kind, pin});
      }
    }
    return found;
  }
  for (const int index : names_of(kind).matching(plain)) found.push_back({kind, index});
  // OpenSTA takes a range such as d[7:0], in either order, only for ports.
  const std::string bus(bus_of(plain));
  const std::size_t colon = plain.find(':', bus.size());
  if (kind != Kind::port || !found.empty() || colon == std::string::npos) return found;
  const auto [low, high] =
      std::minmax({bit_number(plain.substr(bus.size() + 1)), bit_number(plain.substr(colon + 1))});
  for (const int index : names_of(kind).matching(bus + "[*]")) {
    const std::string name = name_of({kind, index});
    const int bit = bit_number(name.substr(name.rfind('[') + 1));
    if (bit >= low && bit <= high) found.push_back({kind, index});
  }
  return found;
}

NameIndex& Objects::names_of(Kind kind) {
  std::optional<NameIndex>& known = by_name_[static_cast<int>(kind)];
  if (known && kind != Kind::clock) return *known;
  std::vector<std::pair<std::string, int>> names;
  for (int index = 0; index < count(kind); ++index) {
    std::string name = name_of({kind, index});
    if (kind != Kind::instance && bus_of(name) != name) names.emplace_back(bus_of(name), index);
    if (!name.empty()) names.emplace_back(std::move(name), index);
  }
  return known.emplace(std::move(names));
}

std::vector<int> Objects::pins_of(Object object) const {
  if (object.kind == Kind::port) return pins_of_terminal_[TerminalId(object.index)];
  if (object.kind == Kind::pin) return {object.index};
  if (object.kind == Kind::instance) return pins_of_instance_[object.index];
  std::vector<int> pins;
  if (object.kind == Kind::net) {
    const Net& net = design_.nets[NetId(object.index)];
    for (int pin = 0; pin < net.pin_count; ++pin) pins.push_back(net.first_pin + pin);
  }
  return pins;
}

std::optional<Object> Objects::owner_of(int pin, Kind kind) const {
  if (kind == Kind::net) {
    const auto after = std::ranges::upper_bound(design_.nets, pin, {}, &Net::first_pin);
    return Object{kind, static_cast<int>(after - design_.nets.begin()) - 1};
  }
  const Pin& own = design_.pins[pin];
  if (own.owner == Owner::terminal)
    return kind == Kind::port ? std::optional(Object{kind, own.index}) : std::nullopt;
  if (kind == Kind::pin) return Object{kind, pin};
  if (kind != Kind::instance) return std::nullopt;
  return Object{kind, own.index + (own.owner == Owner::cell ? design_.block_count() : 0)};
}

const Master* Objects::master_of(Object instance) const {
  const MasterId id = instance.index < design_.block_count()
                          ? design_.blocks[instance.index].master
                          : design_.cells[CellId(instance.index - design_.block_count())].master;
  return id ? &design_.chip->library.masters[id] : nullptr;
}

}  // namespace quoin::sdc
