#include "placers/legalize/slide.hpp"

#include <cmath>

#include "placers/legalize/constraint_graph.hpp"
#include "placers/legalize/difference_program.hpp"

namespace quoin {
namespace {

using Weight = DifferenceProgram::Weight;
constexpr int origin = DifferenceProgram::origin;

// Each tier outweighs everything in the tiers below it.
constexpr Weight all_wires = Weight{1} << 28;
constexpr Weight overlap_weight = Weight{1} << 31;
constexpr Weight range_weight = Weight{1} << 42;

/// The variables are the blocks' shifts.
class Slide {
 public:
  Slide(const Problem& problem, const Placement& placement, Axis axis, Coord reach,
        bool every_overlap)
      : axis_(axis) {
    const ConstraintGraph graph(problem, placement, axis, std::min(reach, 4 * max_coord),
                                every_overlap);
    for (int block = 0; block < problem.size(); ++block) {
      const int shift = program.add_variable();
      program.keep_apart(origin, shift, graph.least_shift[block], range_weight);
      program.keep_apart(shift, origin, -graph.most_shift[block], range_weight);
    }
    for (const auto& [before, after, room] : graph.separations) {
      program.keep_apart(shift_of(before), shift_of(after), -room, overlap_weight);
    }
    // Blocks that move together keep their relative constraint; one on an edge stays.
    for (const RelativeConstraint& constraint : problem.limits.relative_constraints) {
      if (const auto* far = std::get_if<relative::Far>(&constraint.kind)) {
        keep_far(constraint.blocks[0], constraint.blocks[1], far->distance, placement,
                 range_weight);
        continue;
      }
      const auto* edge = std::get_if<relative::OnEdge>(&constraint.kind);
      const auto* level = std::get_if<relative::Level>(&constraint.kind);
      const bool is_free = std::holds_alternative<relative::SameSize>(constraint.kind) ||
                           (level != nullptr && level->axis != axis) ||
                           (edge != nullptr && edge->sides != no_side &&
                            (edge->sides & (low_side(axis) | high_side(axis))) == 0);
      for (const int block : constraint.blocks)
        program.keep_at(edge != nullptr ? origin : shift_of(constraint.blocks[0]), shift_of(block),
                        0, is_free ? 0 : range_weight);
    }
  }

  static int shift_of(int block) { return block + 1; }

  void apply(Placement& placement) const {
    const std::vector<Coord> values = program.solve();
    for (int block = 0; PlacedBlock & placed : placement.blocks)
      placed.box = placed.box.moved(axis_, values[shift_of(block++)]);
  }

  DifferenceProgram program;

 private:
  /// Along the axis on which the two are further apart already.
  void keep_far(int a, int b, Coord distance, const Placement& placement, auto weight) {
    if (placement.blocks[a].box.center()[axis_] > placement.blocks[b].box.center()[axis_])
      std::swap(a, b);
    const auto apart = [&](Axis axis) {
      return gap(placement.blocks[a].box, placement.blocks[b].box, axis);
    };
    if (apart(axis_) >= apart(across(axis_)))
      program.keep_apart(shift_of(a), shift_of(b), distance - apart(axis_), weight);
  }

  Axis axis_;
};

struct Anchor {
  int variable;
  Coord at;
};

/// Charges `weight` times the greatest of the anchors' positions; with `sign` -1, minus the least.
void add_net_end(DifferenceProgram& program, std::vector<Anchor> anchors, int sign, Coord reach,
                 Weight weight) {
  const auto outwards = [sign](const Anchor& anchor) { return sign * anchor.at; };
  const Coord outermost = outwards(std::ranges::max(anchors, {}, outwards));
  std::erase_if(anchors,
                [&](const Anchor& anchor) { return (outermost - outwards(anchor)) / 2 > reach; });
  // With two anchors, the first stands in for the end and pays extra when the other passes it.
  const Anchor end =
      anchors.size() <= 2 ? anchors[0] : Anchor{program.add_variable(), sign * outermost};
  program.add_cost(end.variable, sign * weight);
  for (const Anchor& anchor : anchors) {
    const auto [low, high] = sign > 0 ? std::pair(anchor, end) : std::pair(end, anchor);
    if (anchor.variable != end.variable)
      program.keep_apart(low.variable, high.variable, low.at - high.at, weight);
  }
}

/// A net's pins along the axis, with the outermost of each owner only.
std::vector<Anchor> anchors_of(const FlatNetlist& netlist, const FlatNetlist::Net& net,
                               const Placement& placement, Axis axis, int sign, double rounding) {
  const auto rounded = [&](double at) { return static_cast<Coord>(std::floor(at + rounding)); };
  std::vector<Anchor> anchors;
  if (!net.fixed.empty())
    anchors.push_back({origin, rounded((sign > 0 ? net.fixed.high : net.fixed.low)[axis])});
  for (const FlatNetlist::Pin& pin : netlist.pins_of(net)) {
    const PlacedBlock& placed = placement.blocks[pin.node];
    const Anchor anchor{
        Slide::shift_of(pin.node),
        rounded(placed.box.center()[axis] + pin.stretched(placed.shape(), placed.orient)[axis])};
    if (anchors.empty() || anchors.back().variable != anchor.variable) {
      anchors.push_back(anchor);
    } else if (sign * anchor.at > sign * anchors.back().at) {
      anchors.back() = anchor;
    }
  }
  return anchors;
}

}  // namespace

void slide_to_wires(const Problem& problem, const FlatNetlist& netlist, Axis axis, Coord reach,
                    Placement& placement) {
  Slide slide(problem, placement, axis, reach, /*every_overlap=*/false);
  double total_weight = 0;
  for (const FlatNetlist::Net& net : netlist.nets()) total_weight += net.weight;
  // Pins lie between grid steps. Counting each net once rounded down and once up is exact for
  // half steps, and worth its cost only on a coarse grid.
  const std::vector<double> roundings =
      problem.mean_side() < 200 ? std::vector{0.25, 0.75} : std::vector{0.5};
  for (const FlatNetlist::Net& net : netlist.nets()) {
    const Weight weight = std::llround(net.weight / total_weight * double{all_wires});
    for (const double rounding : roundings) {
      for (const int sign : {-1, 1}) {
        if (weight > 0)
          add_net_end(slide.program, anchors_of(netlist, net, placement, axis, sign, rounding),
                      sign, reach, weight);
      }
    }
  }
  slide.apply(placement);
}

void slide_home(const Problem& problem, const Placement& home, Axis axis, Coord reach,
                bool every_overlap, Placement& placement) {
  Slide slide(problem, placement, axis, reach, every_overlap);
  for (int block = 0; block < problem.size(); ++block) {
    slide.program.keep_at(origin, Slide::shift_of(block),
                          (home.blocks[block].box.low() - placement.blocks[block].box.low())[axis],
                          1);
  }
  slide.apply(placement);
}

}  // namespace quoin
