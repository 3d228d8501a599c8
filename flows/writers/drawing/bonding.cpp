// A bonding diagram: the die with its numbered pads, and a wire from each to a lead of the package.
#include <fmt/format.h>

#include "floorplan/chip/ring_layout.hpp"
#include "floorplan/support/names.hpp"
#include "flows/text/xml.hpp"
#include "flows/writers/common/formats.hpp"
#include "flows/writers/drawing/canvas.hpp"

namespace quoin {
namespace {

constexpr std::string_view bonding_style = R"(
text { font: 10px Inter, system-ui, sans-serif; fill: #1f2933 }
.page { fill: #fff }
.title { font-size: 18px; font-weight: 600 }
.die { fill: #f5f7fa; stroke: #1f2933; stroke-width: 1.5 }
.pad { fill: #f8dca6; stroke: #3e4c59; stroke-width: 0.7 }
.lead { fill: #cdd6df; stroke: #3e4c59; stroke-width: 0.7 }
.wire { stroke: #b4232c; stroke-width: 1 }
)";

/// In the die's longer side: from the die to the leads, and from there to the picture's edge.
constexpr double lead_distance = 0.12;
constexpr double label_room = 0.3;
constexpr double lead_length = 0.03;

/// `text` starts at `at`, and runs away from the die on this side.
void draw_label(Canvas& canvas, int side, RealPoint at, const std::string& text) {
  constexpr double half_height = 3.5;
  const RealPoint pixel = canvas.pixel(at);
  const pugi::xml_node node = canvas.text({pixel.x, pixel.y + half_height}, text, "");
  set(node, "text-anchor", side < 2 ? "end" : "start");
  if (side % 2 == 1)
    set(node, "transform", fmt::format("rotate(-90 {:.1f} {:.1f})", pixel.x, pixel.y));
}

}  // namespace

std::string to_bonding_diagram(const Result& result) {
  const Design& design = result.design;
  const Rect die = result.die();
  const auto of_die = [&](double share) {
    return static_cast<Coord>(share * static_cast<double>(die.size().longer()));
  };
  const Rect cavity = grown(die, of_die(lead_distance));
  const Rect page = grown(cavity, of_die(label_room));
  Canvas canvas({to_real(page.low()), to_real(page.high())}, bonding_style);
  const std::vector<NumberedPad> pads =
      numbered_pads(design, result.constraints.pin_out, result.placement());
  canvas.text({Canvas::margin, Canvas::margin}, unescaped(design.name) + ": bonding diagram",
              "title");
  canvas.text({Canvas::margin, 1.7 * Canvas::margin},
              fmt::format("Top view. Die {} µm, {} pads. Each label has the bond's x and y in µm. "
                          "The leads are not to scale.",
                          design.units.text(die.size()), pads.size()),
              "");
  canvas.rect(die, "die");

  std::map<CellId, const PadPort*> ports;
  for (const PadPort& port : ring_of(design)->ports) ports.emplace(port.pad, &port);
  std::array<int, 4> drawn{};
  for (const auto& [number, side, cell] : pads) {
    const PlacedBlock& pad = result.placement().cells[cell];
    const Axis along = along_side(side);
    const Axis outward = across(along);
    const double sign = side < 2 ? -1 : 1;
    const auto port = ports.find(cell);
    RealPoint bond = pad.box.center();
    bond[outward] = static_cast<double>((side < 2 ? pad.box.low() : pad.box.high())[outward]);
    if (port != ports.end()) bond = pad.from_own(port->second->shape.box).center();

    const auto count = static_cast<double>(std::ranges::count(pads, side, &NumberedPad::side));
    const double share = (drawn[side]++ + 0.5) / count;
    const auto length = static_cast<double>(cavity.size()[along]);
    RealPoint tip = to_real(side < 2 ? cavity.low() : cavity.high());
    tip[along] = static_cast<double>(cavity.low()[along]) +
                 length * (is_counted_backwards(side) ? 1 - share : share);
    Bounds lead;
    RealPoint end = tip;
    end[outward] += sign * static_cast<double>(of_die(lead_length));
    for (auto [corner, way] : {std::pair(tip, -1), {end, 1}}) {
      corner[along] += way * std::min(length / count, static_cast<double>(of_die(lead_length))) / 3;
      lead.add(corner);
    }
    canvas.rect(pad.box, "pad");
    canvas.rect(lead.low, lead.high, "lead");
    canvas.line(bond, tip, "wire");
    end[outward] += sign * static_cast<double>(of_die(lead_length)) / 3;
    const std::string& name = port != ports.end() ? design.terminals[port->second->terminal].name
                                                  : design.cells[cell].name;
    draw_label(canvas, side, end,
               fmt::format("{}  {}  ({:g}, {:g})", number, unescaped(name),
                           design.units.to_input(bond.x), design.units.to_input(bond.y)));
  }
  return canvas.finish();
}

}  // namespace quoin
