#include "placers/chip/macros/proposer.hpp"

#include "placers/chip/macros/mixed_size.hpp"
#include "placers/legalize/legalize.hpp"

namespace quoin {
namespace {

struct ProposalParameters {
  /// Once there is a layout to model, all but one in so many starts are annealed.
  int spread_interval = Tuned("proposing.spread_interval", 6);
  /// Arrays at random places are of no use among more macros than this.
  int most_sketched = Tuned("proposing.most_sketched", 200);
  /// The share of changes that anneal a coarse model, and from where in its run.
  double anneal_chance = Tuned("proposing.anneal_chance", 0.25);
  double least_memory = Tuned("proposing.least_memory", 0.2);
  double most_memory = Tuned("proposing.most_memory", 0.9);
  double widest_channels = Tuned("proposing.widest_channels", 4);
  /// An annealed arrangement is nearly legal, and should stay as it is.
  double annealed_attraction = Tuned("proposing.annealed_attraction", 0.2);
  /// The share of the rest that let all macros drift, which is halved with only this many.
  double relax_chance = Tuned("proposing.relax_chance", 0.65);
  double many_macros = Tuned("proposing.many_macros", 10);
  /// They start again from a density weight between these shares of their last.
  double least_restart = Tuned("proposing.least_restart", 0.01);
  double most_restart = Tuned("proposing.most_restart", 0.1);
};
const ProposalParameters proposing;

Problem with_soft_edges_held(Problem problem) {
  for (const RelativeConstraint& rule : problem.limits.relative_constraints) {
    if (const auto* edge = std::get_if<relative::OnEdge>(&rule.kind))
      problem.limits.blocks[rule.blocks[0]].sides |= edge->sides;
  }
  return problem;
}

}  // namespace

Proposer::Proposer(const Problem& problem, const Estimator& estimator)
    : problem_(problem),
      held_(with_soft_edges_held(problem)),
      estimator_(estimator),
      rearranger_(problem, estimator.netlist()),
      coarse_(held_, estimator.netlist(), rearranger_.channels()) {}

Layout Proposer::spread_start(Worker& worker) const {
  if (coarse_.holds_all()) return mixed_size_start(held_, estimator_, worker);
  const MultilevelNetlist& netlist = estimator_.netlist();
  return spread_together(
      held_, estimator_,
      coarse_.untangle(netlist.start(netlist.coarsest(), centered_blocks(held_).blocks), worker),
      worker);
}

std::optional<Macros> Proposer::annealed(const Layout& layout, double memory,
                                         Worker& worker) const {
  const double factor = geometric(1, proposing.widest_channels, worker.random.unit());
  return rearranger_.inserted(coarse_.goals(layout, {memory, factor}, worker), layout.macros,
                              {proposing.annealed_attraction, factor}, worker);
}

std::optional<Macros> Proposer::relaxed(const Layout& layout, Worker& worker) const {
  const double restart =
      geometric(proposing.least_restart, proposing.most_restart, worker.random.unit());
  return rearranger_.legalize_spread(
      global_place_with_macros(held_, estimator_, layout, {.restart_share = restart}, worker),
      worker);
}

Macros Proposer::start(int index, const Layout* best, Worker& worker) const {
  std::optional<Macros> macros;
  const bool stitches = rearranger_.can_stitch() && index % 3 == 0;
  if (!stitches && best != nullptr && coarse_.holds_all() &&
      index % proposing.spread_interval != 0) {
    macros = annealed(*best, 0, worker);
  } else if (index % 3 == 2 && problem_.size() <= proposing.most_sketched) {
    macros = rearranger_.place_as_arrays(worker);
  }
  if (macros) return std::move(*macros);
  const Layout spread = spread_start(worker);
  if (stitches) macros = rearranger_.place_stitched(spread, index / 3, worker);
  if (!macros) macros = rearranger_.legalize_spread(spread, worker);
  return macros ? std::move(*macros) : legalized(problem_, {spread.macros}, OnJam::give_up).blocks;
}

std::optional<Macros> Proposer::change(const Layout& layout, Worker& worker) const {
  Random& random = worker.random;
  if (random.chance(proposing.anneal_chance))
    return annealed(layout, std::lerp(proposing.least_memory, proposing.most_memory, random.unit()),
                    worker);
  const double many = problem_.size() / (problem_.size() + proposing.many_macros);
  return random.chance(proposing.relax_chance * many) ? relaxed(layout, worker)
                                                      : rearranger_.changed(layout, worker);
}

}  // namespace quoin
