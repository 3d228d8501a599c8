#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"
#include "floorplan/timing/pin_names.hpp"
#include "flows/text/text.hpp"
#include "flows/writers/common/formats.hpp"

namespace quoin {
namespace {

/// A spreadsheet would run a name that starts like a formula, so an apostrophe goes before it.
std::string csv_field(std::string_view name) {
  std::string field = name.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char letter : name) field.append(letter == '"' ? 2 : 1, letter);
  return field.find_first_of(",\"\n\r") == std::string::npos ? field : '"' + field + '"';
}

}  // namespace

std::string csv_header(bool has_bins) {
  return has_bins ? "name,x,y,width,height,orient,bin\n" : "name,x,y,width,height,orient\n";
}

std::string to_slacks(const Result& result) {
  Text text;
  text.line("endpoint,slack");
  if (!result.timing) return text.take();
  for (const auto& [pin, slack] : result.timing->end_slacks)
    text.line("{},{:.6g}", csv_field(full_name(result.design, result.design.pins[pin])),
              result.in_time_units(slack));
  return text.take();
}

std::string to_drops(const Result& result) {
  Text text;
  text.line("instance,net,drop");
  if (!result.drop) return text.take();
  for (SupplyDrop drop : result.drop->supplies) {
    std::ranges::stable_sort(drop.instances, std::greater(), &std::pair<int, double>::second);
    const std::string net = csv_field(result.design.chip->power->supplies[drop.supply]);
    for (const auto& [instance, volts] : drop.instances)
      text.line("{},{},{:.4g}", csv_field(unescaped(name_of_instance(result.design, instance))),
                net, volts);
  }
  return text.take();
}

std::string to_pinout(const Result& result) {
  const Design& design = result.design;
  std::map<CellId, std::string_view> port_of;
  for (const PadPort& port : ring_of(design)->ports)
    port_of.emplace(port.pad, design.terminals[port.terminal].name);
  Text text;
  text.line("number,side,instance,master,port,x,y");
  for (const auto& [number, side, pad] :
       numbered_pads(design, result.constraints.pin_out, result.placement())) {
    const Point at = result.placement().cells[pad].box.low();
    text.line("{},{},{},{},{},{},{}", number, ring_side_names[side],
              csv_field(unescaped(design.cells[pad].name)),
              csv_field(design.chip->library.masters[design.cells[pad].master].name),
              csv_field(unescaped(port_of[pad])), design.units.text(at.x), design.units.text(at.y));
  }
  return text.take();
}

std::string to_csv(const Result& result) {
  const Units& units = result.design.units;
  const bool has_bins = !result.constraints.bins.empty();
  Text text;
  text.add("{}", csv_header(has_bins));
  for (int block = 0; block < result.design.block_count(); ++block) {
    const PlacedBlock& placed = result.placement().blocks[block];
    if (!placed.placed) continue;
    text.add("{},{},{},{},{},{}", csv_field(result.design.blocks[block].name),
             units.text(placed.box.left), units.text(placed.box.bottom),
             units.text(placed.box.width()), units.text(placed.box.height()),
             name_of(placed.orient));
    has_bins ? text.line(",{}", placed.bin) : text.line("");
  }
  return text.take();
}

}  // namespace quoin
