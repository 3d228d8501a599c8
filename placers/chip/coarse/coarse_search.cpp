#include "placers/chip/coarse/coarse_search.hpp"

#include "placers/chip/coarse/coarse_annealing.hpp"

namespace quoin {
namespace {

struct CoarseSearchParameters {
  std::size_t most_macros = Tuned("coarse.most_macros", 48);
  /// A window has about this many.
  std::size_t window_macros = Tuned("coarse.window_macros", 16);
  /// For cells of the area of a mean macro, within the next two bounds.
  double groups_per_macro = Tuned("coarse.groups_per_macro", 12);
  double fewest_groups = Tuned("coarse.fewest_groups", 32);
  double most_groups = Tuned("coarse.most_groups", 64);
  double moves = Tuned("coarse.moves", 3000);
  /// The steps of untangling: so many groups, in so long a run.
  std::array<std::pair<int, CoarseSchedule>, 2> untangling{{{100, {0, 8000}}, {400, {0.4, 2000}}}};
  /// With less work than this left for each worker, they are shortened.
  double ample_work = Tuned("coarse.ample_work", 8);
};
const CoarseSearchParameters coarse;

PlacedBlock macro_at(RealPoint center, Size shape, Orient orient) {
  const Rect box = Rect::at({}, oriented(shape, orient));
  const RealPoint corner = center - box.center();
  return {box.moved({std::llround(corner.x), std::llround(corner.y)}), orient};
}

}  // namespace

CoarseSearch::CoarseSearch(const Problem& problem, const MultilevelNetlist& netlist,
                           const PinChannels& channels)
    : problem_(problem), netlist_(netlist), builder_(problem, netlist, channels) {
  for (int macro = 0; macro < problem.size(); ++macro) {
    const auto fits = [&](Orient orient) {
      return problem.limits.blocks[macro].orients.contains(orient) &&
             !problem.corner_range(macro, macro_at({}, problem.design.blocks[macro].size, orient))
                  .is_inverted();
    };
    if (!problem.limits.blocks[macro].is_pinned() && std::ranges::any_of(all_orients, fits))
      free_macros_.push_back(macro);
  }
}

bool CoarseSearch::holds_all() const {
  return free_macros_.size() <= coarse.most_macros;
}

ModelScope CoarseSearch::some_scope(const Layout& layout, Worker& worker) const {
  ModelScope scope{.window = problem_.frame, .hard_macros = free_macros_};
  if (!holds_all()) {
    const Rect first = layout.macros[worker.random.pick(free_macros_)].box;
    std::ranges::stable_sort(scope.hard_macros, {}, [&](int macro) {
      const RealPoint way = layout.macros[macro].box.center() - first.center();
      return std::max(std::abs(way.x), std::abs(way.y));
    });
    scope.hard_macros.resize(coarse.window_macros);
    std::ranges::sort(scope.hard_macros);
    Rect around = first;
    for (const int macro : scope.hard_macros) around = hull(around, layout.macros[macro].box);
    scope.window = intersection(problem_.frame, grown(around, first.size().longer()));
  }

  std::vector<int> clusters;
  double cell_area = 0;
  double macro_area = 1;
  const FloatBox window{to_vector2(to_real(scope.window.low())),
                        to_vector2(to_real(scope.window.high()))};
  for (int point = netlist_[layout.level].first_cluster; point < std::ssize(layout.at); ++point) {
    if (!holds_all() && !window.contains(layout.at[point])) continue;
    clusters.push_back(point);
    cell_area += builder_.grouper().area_of(point);
  }
  for (const int macro : scope.hard_macros) macro_area += builder_.grouper().area_of(macro);
  const double count = coarse.groups_per_macro * static_cast<double>(scope.hard_macros.size()) *
                       cell_area / macro_area;
  scope.groups = builder_.grouper().grouped(
      clusters, static_cast<int>(std::clamp(count, coarse.fewest_groups, coarse.most_groups)),
      worker);
  return scope;
}

std::vector<PlacedBlock> CoarseSearch::goals(const Layout& layout, const CoarseOptions& options,
                                             Worker& worker) const {
  ModelScope scope = some_scope(layout, worker);
  scope.channel_factor = options.channel_factor;
  const CoarseModel model = builder_.built(layout, scope, worker);
  const std::vector<BodyPlace> places = annealed(model, {options.memory, coarse.moves}, worker);
  std::vector<PlacedBlock> macros = layout.macros;
  for (int body = 0; body < model.macro_count; ++body) {
    PlacedBlock& placed = macros[model.bodies[body].macro];
    placed = macro_at(to_real(model.origin + places[body].center * model.unit), placed.shape(),
                      model.bodies[body].poses[places[body].pose].orient);
  }
  return macros;
}

Layout CoarseSearch::untangle(Layout layout, Worker& worker) const {
  std::vector<int> points = free_macros_;
  for (int point = netlist_[layout.level].first_cluster; point < std::ssize(layout.at); ++point)
    points.push_back(point);
  const double pace =
      std::min(1.0, worker.budget.work() / worker.budget.workers() / coarse.ample_work);
  for (const auto& [count, schedule] : coarse.untangling) {
    const ModelScope scope{.window = problem_.frame,
                           .groups = builder_.grouper().grouped(points, count, worker)};
    const CoarseModel model = builder_.built(layout, scope, worker);
    const std::vector<BodyPlace> places =
        annealed(model, {schedule.from, pace * schedule.moves}, worker);
    for (const int point : points) {
      const int body = scope.groups.of_point[point];
      const auto reach = model.bodies[body].poses[0].outline.high.x;
      const Vector2 offset =
          to_vector2({worker.random.signed_unit(), worker.random.signed_unit()}) * reach;
      layout.at[point] = model.origin + (places[body].center + offset) * model.unit;
      if (point >= problem_.size()) continue;
      PlacedBlock& placed = layout.macros[point];
      placed = macro_at(to_real(layout.at[point]), placed.shape(), placed.orient);
    }
    netlist_.follow_macros(layout);
  }
  return layout;
}

}  // namespace quoin
