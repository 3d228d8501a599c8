#include "constraints/pin_checks.hpp"

#include <fmt/format.h>

#include "constraints/overlaps.hpp"
#include "floorplan/pin_shape.hpp"

namespace quoin {
namespace {

constexpr std::size_t most_pairs_listed = 1000;

class PinChecker {
 public:
  PinChecker(const Design& design, const Placement& placement)
      : design_(design), chip_(*design.chip), placement_(placement) {}

  std::vector<Violation> run(const Constraints& constraints) && {
    std::vector<TerminalId> placed;
    for (const TerminalId terminal : placement_.terminals.ids()) {
      if (is_placed(terminal)) placed.push_back(terminal);
    }
    for (const TerminalId terminal : placed) check_place(terminal);
    check_spacing(placed);
    for (const PinRule& rule : constraints.pin_rules) {
      const std::size_t before = found_.size();
      rule.terminals.empty() ? check_kept_out(rule.span, placed) : check_kept_in(rule);
      for (Violation& violation : std::span(found_).subspan(before)) violation.origin = rule.origin;
    }
    return std::move(found_);
  }

 private:
  bool is_placed(TerminalId terminal) const {
    return placement_.terminals[terminal] && placement_.terminals[terminal]->layer;
  }
  PlacedTerminal place_of(TerminalId terminal) const {
    return placement_.terminals[terminal].value_or(PlacedTerminal{});
  }
  Point point_of(TerminalId terminal) const { return on_grid(place_of(terminal).position); }

  bool lies_in(const EdgeSpan& span, TerminalId terminal) const {
    const Point at = point_of(terminal);
    const Axis axis = across(span.along());
    const Rect& die = chip_.floor.die;
    return at[axis] == (span.side == low_side(axis) ? die.low() : die.high())[axis] &&
           span.contains(span.side, at[span.along()]);
  }

  void report(const char* kind, TerminalId terminal, std::string_view complaint) {
    found_.push_back({kind,
                      {},
                      fmt::format("pin '{}' at {} {}", design_.terminals[terminal].name,
                                  design_.units.text(point_of(terminal)), complaint),
                      pin_shape(chip_, place_of(terminal))});
  }

  void check_place(TerminalId terminal) {
    const Point at = point_of(terminal);
    const Rect& die = chip_.floor.die;
    const Rect shape = pin_shape(chip_, place_of(terminal));
    const auto cuts = [&](const Rect& outside) { return overlap(outside, shape); };
    if ((at.x != die.left && at.x != die.right && at.y != die.bottom && at.y != die.top) ||
        !die.contains(shape) || std::ranges::any_of(chip_.floor.outside_die, cuts))
      return report("pins", terminal, "is not on the die's edge");
    const LayerId layer = place_of(terminal).layer;
    if (chip_.floor.tracks.empty() || chip_.floor.tracks[layer].empty()) return;
    const RoutingLayer& routing = chip_.library.layers[layer];
    if (std::ranges::none_of(chip_.floor.tracks[layer], [&](const Tracks& tracks) {
          return (at[routing.axis] - tracks.start) % tracks.step == 0;
        }))
      report("pins", terminal, "is off the tracks of " + routing.name);
  }

  void check_spacing(const std::vector<TerminalId>& placed) {
    std::vector<Rect> boxes;
    for (const TerminalId terminal : placed) {
      const LayerId layer = place_of(terminal).layer;
      const RoutingLayer& routing = chip_.library.layers[layer];
      Coord pitch = std::max<Coord>(routing.pitch, 1);
      for (const Tracks& tracks :
           chip_.floor.tracks.empty() ? std::vector<Tracks>() : chip_.floor.tracks[layer])
        pitch = std::min(pitch, tracks.step);
      // Layers are set far apart, so that one sweep checks them all.
      boxes.push_back(Rect::at(point_of(terminal), {pitch, pitch})
                          .moved(Axis::x, 4 * max_coord * layer.index()));
    }
    for (const auto& [a, b] : overlapping_pairs(boxes, most_pairs_listed))
      report("pins", placed[a],
             fmt::format("is less than a pitch from '{}'", design_.terminals[placed[b]].name));
  }

  void check_kept_out(const EdgeSpan& span, const std::vector<TerminalId>& placed) {
    for (const TerminalId terminal : placed) {
      if (lies_in(span, terminal)) report("no-pins", terminal, "lies where no pin may");
    }
  }

  void check_kept_in(const PinRule& rule) {
    TerminalId last;
    for (const TerminalId terminal : rule.terminals) {
      if (!is_placed(terminal)) continue;
      const Axis along = rule.span.along();
      if (!lies_in(rule.span, terminal)) {
        report("pins", terminal, "is outside the span of its rule");
      } else if (rule.is_ordered && last && point_of(terminal)[along] < point_of(last)[along]) {
        report("pins", terminal, fmt::format("comes before '{}'", design_.terminals[last].name));
      }
      last = terminal;
    }
  }

  const Design& design_;
  const Chip& chip_;
  const Placement& placement_;
  std::vector<Violation> found_;
};

}  // namespace

std::vector<Violation> check_pins(const Design& design, const Constraints& constraints,
                                  const Placement& placement) {
  if (!design.chip || placement.terminals.empty()) return {};
  return PinChecker(design, placement).run(constraints);
}

}  // namespace quoin
