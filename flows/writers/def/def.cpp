// A DEF 5.8 file and its LEF, made from a design that came without either.
// A unit of the input becomes a micron, and each block becomes a macro of its own.
#include <cmath>

#include "floorplan/metrics/wirelength.hpp"
#include "floorplan/support/names.hpp"
#include "flows/text/text.hpp"
#include "flows/text/tool_names.hpp"
#include "flows/writers/common/formats.hpp"

namespace quoin {
namespace {

/// Converts to DEF's database units, of which only some numbers to the micron are allowed.
class DefScale {
 public:
  explicit DefScale(const Result& result) : steps_(result.design.units.steps) {
    // The blocks' own sizes count, so that a hopeless case shows before the search.
    Coord least = result.constraints.allows_leftovers
                      ? 0
                      : std::llround(std::sqrt(result.design.block_area()));
    for (const Block& block : result.design.blocks) least = std::max(least, block.size.longer());
    Rect all = hull(hull(result.die(), result.extent()), {0, 0, least, 0});
    for (const Terminal& terminal : result.design.terminals) {
      const RealPoint at = terminal.position.value_or(RealPoint{});
      all = hull(all, Rect::at({std::llround(at.x), std::llround(at.y)}, {}));
    }
    const Coord farthest = std::max({-all.left, -all.bottom, all.right, all.top});
    for (const Coord candidate : {1000, 2000, 4000, 8000, 10'000, 20'000, 800, 400, 200, 100}) {
      if (candidate % steps_ != 0 || farthest > INT32_MAX / (candidate / steps_)) continue;
      per_micron_ = candidate;
      return;
    }
    throw InputError("the floorplan is too large for DEF, whose coordinates have 32 bits");
  }

  Coord per_micron() const { return per_micron_; }
  Coord operator()(double length) const {
    return std::llround(length * static_cast<double>(per_micron_) / static_cast<double>(steps_));
  }
  std::string point(RealPoint point) const {
    return fmt::format("( {} {} )", (*this)(point.x), (*this)(point.y));
  }
  std::string microns(double length) const { return Units{per_micron_}.text((*this)(length)); }

 private:
  Coord steps_;
  Coord per_micron_ = 0;
};

/// The die holds the pads too, which many circuits have far outside their outline.
Rect die_with_pads(const Result& result) {
  Rect die = result.die();
  for (const Terminal& terminal : result.design.terminals) {
    if (const auto& at = terminal.position)
      die = hull(die, {std::llround(std::floor(at->x)), std::llround(std::floor(at->y)),
                       std::llround(std::ceil(at->x)), std::llround(std::ceil(at->y))});
  }
  return die;
}

/// A DEF pin belongs to one net, so a terminal on several nets becomes several pins.
struct DefPin {
  std::string name;
  const Terminal* terminal;
  std::string net;
};

void write_pins(const std::vector<DefPin>& pins, const Rect& die, const DefScale& scale,
                Text& text) {
  const Coord half_side = scale.per_micron() / 10;
  text.line("PINS {} ;", pins.size());
  for (const DefPin& pin : pins) {
    text.add("- {} + NET {} + DIRECTION INOUT + USE SIGNAL", pin.name, pin.net);
    if (const auto& at = pin.terminal->position) {
      // The shape stays inside the die and centred on the pad, so on the edge it is one unit deep.
      const auto reach = [&](Coord edge, double from) {
        return std::min(half_side, std::abs(scale(static_cast<double>(edge)) - scale(from)));
      };
      const auto extent = [&](Axis axis) {
        const Coord both =
            std::min(reach(die.low()[axis], (*at)[axis]), reach(die.high()[axis], (*at)[axis]));
        if (both > 0) return std::pair(-both, both);
        return reach(die.low()[axis], (*at)[axis]) > 0 ? std::pair<Coord, Coord>(-1, 0)
                                                       : std::pair<Coord, Coord>(0, 1);
      };
      const auto [left, right] = extent(Axis::x);
      const auto [bottom, top] = extent(Axis::y);
      text.add("\n  + LAYER metal1 ( {} {} ) ( {} {} ) + FIXED {} N", left, bottom, right, top,
               scale.point(*at));
    }
    text.line(" ;");
  }
  text.line("END PINS\n");
}

std::string nets_section(const Design& design, std::vector<DefPin>& def_pins) {
  std::vector<int> block_pins(design.blocks.size());
  IdVector<TerminalId, int> terminal_uses(design.terminals.size());
  Text text;
  text.line("NETS {} ;", design.nets.size());
  for (const Net& net : design.nets) {
    text.add("- {}", def_name(net.name));
    for (const Pin& pin : design.pins_of(net)) {
      if (pin.owner == Owner::cell) continue;
      if (pin.owner == Owner::block) {
        text.add("\n  ( {} p{} )", def_name(design.blocks[pin.index].name),
                 block_pins[pin.index]++);
        continue;
      }
      const Terminal& terminal = design.terminals[pin.terminal()];
      const int earlier = terminal_uses[pin.terminal()]++;
      def_pins.push_back(
          {def_name(terminal.name) + (earlier > 0 ? fmt::format(".extra{}", earlier) : ""),
           &terminal, def_name(net.name)});
      text.add("\n  ( PIN {} )", def_pins.back().name);
    }
    if (net.weight != 1) text.add("\n  + WEIGHT {}", std::llround(net.weight));
    text.line(" ;");
  }
  text.line("END NETS\n");
  for (const TerminalId index : design.terminals.ids()) {
    const std::string name = def_name(design.terminals[index].name);
    if (terminal_uses[index] == 0) def_pins.push_back({name, &design.terminals[index], name});
  }
  return text.take();
}

constexpr std::string_view preamble = "VERSION 5.8 ;\nDIVIDERCHAR \"/\" ;\nBUSBITCHARS \"[]\" ;";

}  // namespace

void require_fit_for_def(const Result& result) {
  const DefScale probe(result);
}

std::string to_def(const Result& result) {
  const Design& design = result.design;
  const DefScale scale(result);
  Text text;
  text.line("{}\nDESIGN {} ;", preamble, def_name(design.name));
  text.line("UNITS DISTANCE MICRONS {} ;\n", scale.per_micron());
  const Rect die = die_with_pads(result);
  text.line("DIEAREA {} {} ;\n", scale.point(to_real(die.low())), scale.point(to_real(die.high())));
  // One row as large as the outline tells other tools where blocks may go.
  if (die != result.die())
    text.line("ROW outline outline {} {} N DO 1 BY 1 STEP 0 0 ;\n",
              scale(static_cast<double>(result.die().left)),
              scale(static_cast<double>(result.die().bottom)));

  text.line("COMPONENTS {} ;", design.blocks.size());
  for (int block = 0; block < design.block_count(); ++block) {
    const PlacedBlock& placed = result.placement().blocks[block];
    text.add("- {0} {0} + ", def_name(design.blocks[block].name));
    if (placed.placed) {
      text.line("FIXED {} {} ;", scale.point(to_real(placed.box.low())), name_of(placed.orient));
    } else {
      text.line("UNPLACED ;");
    }
  }
  text.line("END COMPONENTS\n");

  std::vector<DefPin> pins;
  const std::string nets = nets_section(design, pins);
  write_pins(pins, die, scale, text);
  text.line("{}END DESIGN", nets);
  return text.take();
}

std::string to_lef(const Result& result) {
  const Design& design = result.design;
  const DefScale scale(result);
  std::vector<std::vector<RealPoint>> offsets(design.blocks.size());
  for (const Pin& pin : design.pins) {
    if (pin.owner == Owner::block) offsets[pin.index].push_back(pin.offset);
  }

  Text text;
  text.line("{}\n\nUNITS\n  DATABASE MICRONS {} ;\nEND UNITS\n", preamble, scale.per_micron());
  text.line(
      "LAYER metal1\n  TYPE ROUTING ;\n  DIRECTION HORIZONTAL ;\n  PITCH 0.4 ;\n  WIDTH 0.2 ;\nEND "
      "metal1\n");
  if (!result.placement().notches.empty() ||
      std::ranges::any_of(design.blocks, [](const Block& block) { return !block.outline.empty(); }))
    text.line("LAYER OVERLAP\n  TYPE OVERLAP ;\nEND OVERLAP\n");
  if (const Rect outline = result.die(); die_with_pads(result) != outline) {
    text.line("SITE outline\n  CLASS CORE ;\n  SIZE {} BY {} ;\nEND outline\n",
              design.units.text(outline.width()), design.units.text(outline.height()));
  }
  for (int index = 0; index < design.block_count(); ++index) {
    const Block& block = design.blocks[index];
    const PlacedBlock& placed = result.placement().blocks[index];
    const Size shape = block.soft && placed.placed ? placed.shape() : block.size;
    const Rect box = Rect::at({}, shape);
    text.line("MACRO {}\n  CLASS BLOCK ;\n  ORIGIN 0 0 ;", def_name(block.name));
    text.line("  SIZE {} BY {} ;", design.units.text(shape.width), design.units.text(shape.height));
    text.line("  SYMMETRY X Y{} ;", result.constraints.rotate ? " R90" : "");
    for (std::size_t pin = 0; pin < offsets[index].size(); ++pin) {
      // A small square around the pin, cut to the macro so that it cannot enlarge its box.
      const RealPoint at = box.center() + stretched(offsets[index][pin], block, shape);
      const auto edge = [&](Axis axis, double side) {
        const double half_side = 0.1 * static_cast<double>(design.units.steps);
        return scale.microns(
            std::clamp(at[axis] + side * half_side, 0.0, static_cast<double>(shape[axis])));
      };
      text.line(
          "  PIN p{0}\n    DIRECTION INOUT ;\n    PORT\n      LAYER metal1 ;\n      RECT {1} {2} "
          "{3} {4} ;\n    END\n  END p{0}",
          pin, edge(Axis::x, -1), edge(Axis::y, -1), edge(Axis::x, 1), edge(Axis::y, 1));
    }
    const std::vector<Rect> outline =
        result.placement().has_notch(index)
            ? uncovered(box, std::array{result.placement().notches[index]})
            : block.outline;
    if (!outline.empty()) {
      text.line("  OBS\n    LAYER OVERLAP ;");
      for (const Rect& part : outline)
        text.line("    RECT {} {} ;", pair_text(design.units, part.low()),
                  pair_text(design.units, part.high()));
      text.line("  END");
    }
    text.line("END {}\n", def_name(block.name));
  }
  text.line("END LIBRARY");
  return text.take();
}

}  // namespace quoin
