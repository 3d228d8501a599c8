// The kinds of value that pdngen's commands take.
#pragma once

#include <fmt/format.h>

#include "floorplan/netlist/design.hpp"
#include "floorplan/support/names.hpp"
#include "parsers/tcl/command_arguments.hpp"

namespace quoin {

class PdnArguments : public CommandArguments {
 public:
  PdnArguments(const CommandArguments& words, const Design& design)
      : CommandArguments(words), design_(design) {}

  /// Empty without the option.
  std::vector<std::string> list(std::string_view option) const {
    return has(option) ? SafeInterpreter::elements_of(value(option)) : std::vector<std::string>();
  }
  /// One value stands for both.
  std::array<std::string, 2> pair(std::string_view option) const {
    const std::vector<std::string> values = SafeInterpreter::elements_of(value(option));
    if (values.empty() || values.size() > 2)
      fail(fmt::format("{} takes one or two values", option));
    return {values.front(), values.back()};
  }
  Coord length(std::string_view text) const {
    const double steps = number(text) * static_cast<double>(design_.units.steps);
    if (steps < 0 || steps > double{max_coord})
      fail(fmt::format("{} is negative or beyond the limit", quote(text)));
    return std::llround(steps);
  }
  Coord width(std::string_view option) const {
    if (length(value(option)) == 0) fail(fmt::format("{} must be positive", option));
    return length(value(option));
  }
  Margins margins(std::string_view option) const {
    const std::vector<std::string> values = SafeInterpreter::elements_of(value(option));
    if (values.empty() || 4 % values.size() != 0)
      fail(fmt::format("{} takes one, two or four values", option));
    const auto side = [&](std::size_t index) { return length(values[index % values.size()]); };
    return {side(0), side(1), side(2), side(3)};
  }
  LayerId layer(std::string_view name) const {
    const auto& layers = design_.chip->library.layers;
    Suggestion suggestion(name);
    for (const LayerId id : layers.ids()) {
      if (layers[id].name == name) return id;
      suggestion.consider(layers[id].name);
    }
    fail(fmt::format("{} is no routing layer of the LEF{}", quote(name), suggestion.text()));
  }
  OrientSet orients() const {
    OrientSet found;
    for (const std::string& name : list("-orient")) {
      const std::optional<Orient> orient = orient_named(name);
      if (!orient) fail("there is no orientation " + quote(name));
      found.insert(*orient);
    }
    return found;
  }
  bool starts_with_power(bool otherwise) const {
    if (!has("-starts_with")) return otherwise;
    if (!is_one_of(value("-starts_with"), "POWER", "GROUND"))
      fail("-starts_with takes POWER or GROUND");
    return same_word(value("-starts_with"), "POWER");
  }

 private:
  const Design& design_;
};

}  // namespace quoin
