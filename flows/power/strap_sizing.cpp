// A greedy walk from the lightest grid: each step widens or tightens the straps of one layer,
// whichever lowers the drop most for the tracks that it takes. Then it gives back what it can.
#include "flows/power/strap_sizing.hpp"

#include "flows/power/grid_planner.hpp"
#include "placers/common/tuning.hpp"

namespace quoin {
namespace {

struct SizingParameters {
  /// Of the limit. The flow has its hot spots elsewhere, and its clock tree adds up to half.
  double aim = Tuned("sizing.aim", 0.67);
  /// Each pitch that is tried is this share of the last.
  double pitch_step = Tuned("sizing.pitch_step", 0.9);
  /// So many such steps are one on the way up.
  int stride = Tuned("sizing.stride", 3);
};
const SizingParameters sizing;

class StrapSizer {
 public:
  StrapSizer(const Design& design, const TimingData& timing, const Placement& placement,
             const InstanceWatts& watts)
      : design_(design),
        timing_(timing),
        placement_(placement),
        watts_(watts),
        chip_(std::make_shared<Chip>(*design.chip)),
        choices_(strap_choices(design)),
        aim_(sizing.aim * design.chip->flow.max_drop.value_or(usual_max_drop)) {
    design_.chip = chip_;
  }

  std::shared_ptr<const Chip> run(const Cutoff& cutoff) && {
    // The macros were placed under this one, so it has the fewest faults that can be hoped for.
    best_ = measured();
    allowed_faults_ = best_.faults;
    std::optional<Steps> steps = Steps(2 * choices_.size());
    while (steps && !cutoff.is_reached() && !is_good(trial_of(*steps))) steps = heavier(*steps);
    while (steps && !cutoff.is_reached()) steps = lighter(*steps);
    chip_->power->core.straps = best_.straps;
    return chip_;
  }

 private:
  /// For each layer in turn: its place among the widths, and the steps down from its longest pitch.
  using Steps = std::vector<int>;

  struct Trial {
    std::vector<StrapRule> straps;
    std::size_t faults = 0;
    double drop = 0;
    /// In a unit of length, on all layers.
    double tracks = 0;
  };

  bool is_good(const Trial& trial) const {
    return trial.faults <= allowed_faults_ && trial.drop <= aim_;
  }

  Trial measured() const {
    const PowerGrid& grid = *chip_->power;
    const PowerNetwork network = PowerNetworkBuilder(design_, grid).built(placement_.blocks);
    Trial trial{
        grid.core.straps, network.faults.size(),
        voltage_drop(design_, timing_, placement_, network, watts_, PadAdvice::none).worst_share()};
    for (const StrapRule& rule : trial.straps)
      trial.tracks +=
          track_share(grid.core, rule.layer, chip_->library) /
          static_cast<double>(std::max<Coord>(1, chip_->library.layers[rule.layer].pitch));
    return trial;
  }

  /// Nothing if those are beyond the choices.
  std::optional<std::vector<StrapRule>> straps_of(const Steps& steps) const {
    std::vector<StrapRule> straps = chip_->power->core.straps;
    for (std::size_t layer = 0; layer < choices_.size(); ++layer) {
      const auto [width, tightening] = std::pair(steps[2 * layer], steps[2 * layer + 1]);
      if (std::min(width, tightening) < 0 || width >= std::ssize(choices_[layer]))
        return std::nullopt;
      const StrapWidth& choice = choices_[layer][width];
      StrapRule& rule = straps[layer];
      rule.width = choice.width;
      rule.pitch = planned_pitches(chip_->library)
                       .at_or_below(std::llround(static_cast<double>(choice.longest_pitch) *
                                                 std::pow(sizing.pitch_step, tightening)));
      rule.offset = rule.pitch / 4;
      rule.spacing = rule.even_spacing(chip_->library.grid);
      const bool is_first = width == 0 && tightening == 0;
      if (!is_first && (rule.pitch < choice.least_pitch ||
                        rule.spacing < chip_->library.layers[rule.layer].spacing_for(rule.width)))
        return std::nullopt;
    }
    return straps;
  }

  const Trial& trial_of(const Steps& steps) {
    const auto [entry, is_new] = trials_.try_emplace(steps);
    if (!is_new) return entry->second;
    chip_->power->core.straps = straps_of(steps).value();
    const Trial& trial = entry->second = measured();
    const auto rank_of = [&](const Trial& one) {
      return std::tuple(std::max(one.faults, allowed_faults_), std::max(one.drop, aim_),
                        one.tracks);
    };
    if (rank_of(trial) < rank_of(best_)) best_ = trial;
    return trial;
  }

  /// Those that one width or one pitch sets apart.
  std::vector<Steps> neighbours(const Steps& steps, int sign, int pitch_steps) const {
    std::vector<Steps> found;
    for (std::size_t place = 0; place < steps.size(); ++place) {
      Steps next = steps;
      next[place] += sign * (place % 2 == 0 ? 1 : pitch_steps);
      if (straps_of(next)) found.push_back(std::move(next));
    }
    return found;
  }

  std::optional<Steps> heavier(const Steps& steps) {
    const Trial& now = trial_of(steps);
    // Where only a fault is in the way, any small change shifts the straps.
    std::vector<Steps> next = neighbours(steps, 1, now.drop > aim_ ? sizing.stride : 1);
    if (next.empty()) next = neighbours(steps, 1, 1);
    if (next.empty()) return std::nullopt;
    return std::ranges::max(next, {}, [&](const Steps& one) {
      const Trial& trial = trial_of(one);
      return std::pair(is_good(trial), (is_good(trial) ? 1 : now.drop - trial.drop) /
                                           std::max(trial.tracks - now.tracks, 1e-3 * now.tracks));
    });
  }

  std::optional<Steps> lighter(const Steps& steps) {
    std::vector<Steps> next = neighbours(steps, -1, 1);
    std::erase_if(next, [&](const Steps& one) { return !is_good(trial_of(one)); });
    if (next.empty()) return std::nullopt;
    return std::ranges::min(next, {}, [&](const Steps& one) { return trial_of(one).tracks; });
  }

  Design design_;
  const TimingData& timing_;
  const Placement& placement_;
  const InstanceWatts& watts_;
  std::shared_ptr<Chip> chip_;
  std::vector<StrapChoices> choices_;
  double aim_;
  std::size_t allowed_faults_ = 0;
  std::map<Steps, Trial> trials_;
  Trial best_;
};

}  // namespace

std::shared_ptr<const Chip> with_sized_straps(const Design& design, const TimingData& timing,
                                              const Placement& placement,
                                              const InstanceWatts& watts, const Cutoff& cutoff) {
  return StrapSizer(design, timing, placement, watts).run(cutoff);
}

}  // namespace quoin
