#include "flows/writers/reports/omissions.hpp"

#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"

namespace quoin {

std::vector<Warning> omissions_of(const OutputOptions& options, const Result& result) {
  if (!result.def) return {};
  std::vector<Warning> warnings;
  const auto warn = [&](const Origin& origin, const std::string& message) {
    warnings.push_back({origin, message});
  };
  const auto writes = [&](auto... formats) { return (options.has(formats) || ...); };
  const bool places_pins = result.places_pins;
  for (const PinRule& rule : result.constraints.pin_rules) {
    if (searches(result.command) && !places_pins && (rule.is_row() || rule.is_ordered))
      warn(rule.origin, "without --place-pins this rule guides only the estimate");
  }
  const auto warn_if_idle = [&](const auto& rules) {
    for (const auto& rule : rules) {
      if (searches(result.command) && !places_pins)
        warn(rule.origin, "without --place-pins this rule guides only the estimate");
    }
  };
  warn_if_idle(result.constraints.pin_groups);
  warn_if_idle(result.constraints.mirrored_pins);
  if (options.write_cells && !options.files.empty() && !writes("def") &&
      writes("openroad", "innovus", "librelane", "openlane"))
    warn({}, "only a .def carries the cells of --write-cells");
  if (writes("def", "openroad") || !writes("innovus", "librelane", "openlane")) return warnings;

  const auto warn_of = [&](const Origin& origin, std::string_view what) {
    warn(origin, fmt::format("none of these outputs carries {}; a .def or a .tcl would", what));
  };
  const PadRing* ring = ring_of(result.design);
  if (has_open_ring(result.design) && !writes("librelane")) warn_of({}, "the pad ring");
  if (searches(result.command) && places_pins &&
      result.design.terminals.size() > (ring != nullptr ? ring->ports.size() : 0))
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
