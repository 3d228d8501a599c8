#include "parsers/sdc/sdc_queries.hpp"

namespace quoin::sdc {

std::vector<Object> Queries::objects_in(std::string_view list, std::initializer_list<Kind> kinds,
                                        bool is_quiet, int depth) {
  constexpr int deepest_list = 8;
  std::vector<Object> found;
  for (const std::string& word : SafeInterpreter::elements_of(list)) {
    std::vector<Object> own;
    if (const std::optional<Object> object = objects_.from_handle(word)) own = {*object};
    for (const Kind kind : kinds) {
      if (own.empty()) own = objects_.matching(kind, word);
    }
    if (own.empty() && word != list && depth < deepest_list) {
      own = objects_in(word, kinds, is_quiet, depth + 1);
    } else if (own.empty() && !is_quiet) {
      notice_("nothing matches " + quote(word));
    }
    found.insert(found.end(), own.begin(), own.end());
  }
  return found;
}

std::vector<int> Queries::pins_in(std::string_view list) {
  std::vector<int> pins;
  for (const Object object : objects_in(list, {Kind::port, Kind::pin, Kind::net, Kind::instance}))
    std::ranges::copy(objects_.pins_of(object), std::back_inserter(pins));
  return pins;
}

std::vector<int> Queries::drivers_in(std::string_view list) {
  std::vector<int> pins;
  for (const Object object : objects_in(list, {Kind::port, Kind::pin, Kind::net})) {
    std::ranges::copy_if(objects_.pins_of(object), std::back_inserter(pins), [&](int pin) {
      const Pin& drawn = design_.pins[pin];
      const MasterPin* own = design_.master_pin_of(drawn);
      return object.kind != Kind::net ||
             (drawn.owner == Owner::terminal
                  ? design_.terminals[drawn.terminal()].direction != Direction::output
                  : own != nullptr && own->direction != Direction::input);
    });
  }
  return pins;
}

std::vector<int> Queries::clocks_in(std::string_view list) {
  std::vector<int> clocks;
  for (const Object object : objects_in(list, {Kind::clock, Kind::port, Kind::pin})) {
    const std::vector<int> pins = objects_.pins_of(object);
    for (int clock = 0; clock < objects_.count(Kind::clock); ++clock) {
      const std::vector<int>& sources = timing_.constraints.clocks[clock].sources;
      if (object.kind == Kind::clock ? object.index == clock
                                     : std::ranges::find_first_of(sources, pins) != sources.end())
        clocks.push_back(clock);
    }
  }
  return clocks;
}

std::vector<Object> Queries::get(Kind kind, const CommandArguments& arguments) {
  std::vector<Object> found;
  if (arguments.has("-of_objects")) {
    std::vector<int> indices;
    for (const int pin : pins_in(arguments.value("-of_objects"))) {
      if (const std::optional<Object> owner = objects_.owner_of(pin, kind))
        indices.push_back(owner->index);
    }
    std::ranges::sort(indices);
    indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
    for (const int index : indices) found.push_back({kind, index});
    return found;
  }
  if (arguments.rest().empty()) return objects_.matching(kind, "*");
  for (const std::string_view list : arguments.rest()) {
    std::vector<Object> own =
        objects_in(list, {kind}, arguments.has("-quiet") || arguments.has("-hierarchical"));
    for (const std::string& name : arguments.has("-hierarchical")
                                       ? SafeInterpreter::elements_of(list)
                                       : std::vector<std::string>())
      std::ranges::copy(objects_.matching(kind, "*/" + name), std::back_inserter(own));
    found.insert(found.end(), own.begin(), own.end());
  }
  return found;
}

std::vector<Object> Queries::ports(Direction unwanted, bool skips_clocks) {
  std::vector<Object> found = objects_.matching(Kind::port, "*");
  std::erase_if(found, [&](Object port) {
    const Terminal& terminal = design_.terminals[TerminalId(port.index)];
    return terminal.direction == unwanted || terminal.is_supply ||
           (skips_clocks && !clocks_in(Objects::handle(port)).empty());
  });
  return found;
}

const TimingCell* Queries::cell_of(Object instance) const {
  const Master* master = objects_.master_of(instance);
  const auto& cells = timing_.library.cells;
  const auto cell = master != nullptr ? cells.find(master->name) : cells.end();
  return cell != cells.end() ? &cell->second : nullptr;
}

bool Queries::has_arc(int pin, ArcKind kind, int TimingArc::*end) const {
  const MasterPin* own = design_.master_pin_of(design_.pins[pin]);
  const std::optional<Object> instance = objects_.owner_of(pin, Kind::instance);
  const TimingCell* cell = instance && own != nullptr ? cell_of(*instance) : nullptr;
  return cell != nullptr && std::ranges::any_of(cell->arcs, [&](const TimingArc& arc) {
           return arc.kind == kind && cell->pins[arc.*end].name == own->name;
         });
}

bool Queries::starts_paths(int pin) const {
  return design_.pins[pin].owner == Owner::terminal ||
         has_arc(pin, ArcKind::launch, &TimingArc::from) ||
         has_arc(pin, ArcKind::latch, &TimingArc::from);
}

bool Queries::ends_paths(int pin) const {
  return design_.pins[pin].owner == Owner::terminal || has_arc(pin, ArcKind::setup, &TimingArc::to);
}

std::vector<Object> Queries::registers(const CommandArguments& arguments) {
  const bool wants_pins =
      arguments.has("-clock_pins") || arguments.has("-data_pins") || arguments.has("-output_pins");
  std::vector<Object> found;
  for (int index = 0; index < objects_.count(Kind::instance); ++index) {
    const TimingCell* cell = cell_of({Kind::instance, index});
    if (cell == nullptr || std::ranges::count(cell->arcs, ArcKind::launch, &TimingArc::kind) == 0 ||
        arguments.has(cell->is_latch ? "-edge_triggered" : "-level_sensitive"))
      continue;
    if (!wants_pins) found.push_back({Kind::instance, index});
    for (const int pin :
         wants_pins ? objects_.pins_of({Kind::instance, index}) : std::vector<int>()) {
      const auto is = [&](const char* option, ArcKind kind, int TimingArc::*end) {
        return arguments.has(option) && has_arc(pin, kind, end);
      };
      if (is("-clock_pins", ArcKind::launch, &TimingArc::from) ||
          is("-output_pins", ArcKind::launch, &TimingArc::to) ||
          is("-data_pins", ArcKind::setup, &TimingArc::to))
        found.push_back({Kind::pin, pin});
    }
  }
  return found;
}

}  // namespace quoin::sdc
