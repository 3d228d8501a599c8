#include "flows/writers/omissions.hpp"

#include <fmt/format.h>

#include "floorplan/names.hpp"
#include "parsers/lefdef/def_circuit.hpp"

namespace quoin {

std::vector<std::string> omissions_of(const Request& request, const Result& result) {
  if (!result.def) return {};
  std::vector<std::string> warnings;
  const auto warn = [&](const Origin& origin, const std::string& message) {
    warnings.push_back(fmt::format("{}: warning: {}", origin.text(), message));
  };
  const auto writes = [&](auto... formats) {
    return std::ranges::any_of(request.outputs, [&](const Output& output) {
      return is_one_of(output.format, formats...);
    });
  };
  const bool places_pins = request.place_pins || result.def->new_floor;
  for (const PinRule& rule : result.constraints.pin_rules) {
    if (searches(request.command) && !places_pins && (rule.is_row() || rule.is_ordered))
      warn(rule.origin, "without --place-pins this rule guides only the estimate");
  }
  if (writes("def", "openroad") || !writes("innovus", "librelane", "openlane")) return warnings;

  const auto warn_of = [&](const Origin& origin, std::string_view what) {
    warn(origin, fmt::format("none of these outputs carries {}; a .def or a .tcl would", what));
  };
  if (searches(request.command) && places_pins && !result.design.terminals.empty())
    warn_of({}, "the I/O pins");
  if (writes("innovus")) return warnings;
  for (const auto& [keep_out, origin] : keep_outs_of(result.constraints)) {
    if (!writes("librelane") || keep_out->admits_cells) warn_of(origin, "this keep-out");
  }
  for (const CellRegion& region : result.constraints.cell_regions) {
    if (region.rule) warn_of(*region.rule, "this fence");
  }
  return warnings;
}

}  // namespace quoin
