#include "flows/commands/edit/session.hpp"

#include <fmt/format.h>

#include "flows/run/judge.hpp"
#include "flows/run/search.hpp"
#include "flows/writers/common/output_files.hpp"
#include "flows/writers/writers.hpp"
#include "placers/chip/power/power_moves.hpp"
#include "placers/common/parallel.hpp"
#include "placers/legalize/track_alignment.hpp"
#include "placers/reuse/fitting.hpp"

namespace quoin {
namespace {

struct EditingParameters {
  /// The cells are placed as about this many clusters.
  double clusters = 3000;
  /// Of a macro's shorter side: how far it goes for the sake of its straps.
  double longest_snap = 0.25;
};
constexpr EditingParameters editing;

const Output* lock_file_of(const OutputOptions& options) {
  const auto found = std::ranges::find(options.files, "constraints", &Output::format);
  return found == options.files.end() ? nullptr : &*found;
}

}  // namespace

EditSession::EditSession(Request request, const Observer& observer)
    : request_(std::move(request)), stop_(observer.stop) {
  if (request_.output.files.empty()) throw InputError("edit needs at least one -o FILE to save to");
  if (!request_.input.partitions.empty() || request_.search.candidates > 1)
    throw InputError("edit cannot go with --partition or --candidates");
  const Output* lock_file = lock_file_of(request_.output);
  Request first = request_;
  first.output.is_written = false;
  if (lock_file != nullptr) {
    std::erase_if(first.input.constraint_files,
                  [&](const auto& path) { return is_same_file(path, lock_file->path); });
    if (std::filesystem::exists(lock_file->path))
      first.input.constraint_files.push_back(lock_file->path);
  }
  result_ = run(first, observer);
  if (!result_.placement().is_complete()) throw Infeasible("no placement was found to start from");
  if (lock_file != nullptr) take_locks(lock_file->path);
  result_.changes.reset();
  result_.history.clear();

  given_ = result_.placement();
  for (std::optional<PlacedTerminal>& pin : given_.terminals) {
    if (pin && !pin->layer) pin.reset();
  }
  with_pads_held_ = result_.constraints;
  std::ranges::copy(holding_pads(result_.design, given_),
                    std::back_inserter(with_pads_held_.pad_rules));
  timer_ = timer_for(result_);
  problem_.emplace(problem_of(request_.search, result_).under(with_pads_held_));
  problem_->given = &given_;
  problem_->timer = timer_.get();
  if (timer_) problem_->clock_nets = &timer_->graph().is_clock_net;
  if (TrackSupply(*problem_).has_layers()) estimator_.emplace(*problem_);
  const std::optional<RoutingEstimate> of_cells = result_.routing;
  move_to(given_.blocks, {});
  if (!of_cells || !result_.routing) return;
  length_in_clusters_ = std::max(0.0, of_cells->length - result_.routing->length);
  result_.routing->length += length_in_clusters_;
}

void EditSession::take_locks(const std::filesystem::path& file) {
  Constraints& constraints = result_.constraints;
  const auto is_of_file = [&](const auto& rule) { return rule.origin.file == file.string(); };
  const auto refuse = [](const Origin& origin) {
    throw InputError(
        origin, "saving would replace this rule with the locks; give them a file of their own");
  };
  for (const Rule& rule : constraints.rules) {
    if (!is_of_file(rule)) continue;
    if (!std::holds_alternative<Fixed>(rule.kind) || rule.soft) refuse(rule.origin);
    std::ranges::copy(rule.blocks, std::back_inserter(locked_));
  }
  const auto refuse_any = [&](const auto& rules) {
    if (const auto rule = std::ranges::find_if(rules, is_of_file); rule != rules.end())
      refuse(rule->origin);
  };
  refuse_any(constraints.pin_rules);
  refuse_any(constraints.pin_groups);
  refuse_any(constraints.mirrored_pins);
  refuse_any(constraints.pad_rules);
  std::erase_if(constraints.rules, is_of_file);
}

Placement EditSession::snapped(Placement placement, std::span<const int> blocks) const {
  if (blocks.empty() || !result_.design.chip) return placement;
  std::vector<int> others;
  for (int block = 0; block < problem_->size(); ++block) {
    if (std::ranges::count(blocks, block) == 0) others.push_back(block);
  }
  const Constraints held = holding(*problem_, placement, others);
  const Problem problem = problem_->under(held);
  placement = aligned_to_tracks(problem, std::move(placement));
  if (!has_power_grid(result_.design) || !check(result_.design, held, placement).legal())
    return placement;
  Placement powered{PowerMoves(problem).mended(placement.blocks)};
  const bool is_near = std::ranges::all_of(blocks, [&](int block) {
    const PlacedBlock& dropped = placement.blocks[block];
    return static_cast<double>(movement({{dropped}}, {{powered.blocks[block]}})) <=
           editing.longest_snap * static_cast<double>(dropped.box.size().shorter());
  });
  return is_near ? powered : placement;
}

void EditSession::clear_figures() {
  result_.routing.reset();
  result_.timing.reset();
  result_.outcome.is_unfinished = result_.outcome.optimal = false;
}

void EditSession::move_to(std::vector<PlacedBlock> blocks, std::span<const int> snapped_blocks) {
  clear_figures();
  Placement& placement = result_.outcome.placement;
  placement.blocks = snapped({std::move(blocks)}, snapped_blocks).blocks;
  with_threads(request_.search.thread_count(), [&] {
    if (!estimator_) return;
    const MultilevelNetlist& netlist = estimator_->netlist();
    // Always from the same start, so that figures change only as the macros do.
    const Budget budget = Budget::of_work(1, 1, 1);
    Worker worker(budget, 1);
    Layout layout = estimator_->descend(estimator_->place_cells_around(placement.blocks, worker),
                                        netlist.level_near(editing.clusters), {}, worker);
    result_.routing = estimator_->routing_of(layout, Detours::simple);
    result_.routing->length += length_in_clusters_;
    if (timer_) result_.timing = estimator_->timed(layout, Detail::report, worker);
    while (layout.level > 0) layout = netlist.refined(layout);
    placement = estimator_->placement_of(std::move(layout));
  });
  judge(request_, timer_.get(), result_);
}

void EditSession::place_others(const std::vector<PlacedBlock>& blocks,
                               std::span<const int> locked) {
  const Constraints held = holding(*problem_, {blocks}, locked);
  Communicator alone;
  Found found =
      search(request_.search, problem_->under(held), {.stop = stop_}, alone, Clock::now());
  // Each try may give another answer.
  ++request_.search.seed;
  move_to(std::move(found.outcomes[0].placement.blocks), {});
}

std::string EditSession::save(std::vector<PlacedBlock> blocks, const std::vector<int>& locked) {
  clear_figures();
  Placement& placement = result_.outcome.placement;
  placement.blocks = std::move(blocks);
  if (result_.design.chip) {
    Placement start = given_;
    start.blocks = placement.blocks;
    with_threads(request_.search.thread_count(),
                 [&] { placement = with_estimated_cells(*problem_, start); });
  }
  judge(request_, timer_.get(), result_);
  if (!result_.legal())
    throw Infeasible("nothing was saved, as " + result_.verdict.violations[0].message);
  result_.outcome.placer = "edit";
  result_.locked = locked_ = locked;
  std::vector<std::string> names;
  for (const std::filesystem::path& path : write_outputs(request_.output.files, result_))
    names.push_back(path.string());
  // An input that has been kept once is not there to be kept again.
  result_.inputs.clear();
  const bool loses_locks = !locked.empty() && lock_file_of(request_.output) == nullptr;
  return fmt::format("Saved {}.{}", fmt::join(names, ", "),
                     loses_locks ? " The locks are not saved: that needs an -o FILE.xml." : "");
}

}  // namespace quoin
