#include "placers/chip/global/spreader.hpp"

#include <numeric>
#include <utility>

#include "placers/chip/global/wire_gradient.hpp"
#include "placers/common/hot.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {
namespace {

struct SpreaderParameters {
  /// In mean areas of a cluster. Larger bins are quicker, but hide more overlap.
  double bin_area = 4.0;
  double fewest_bins = 32 * 32;
  double bins_per_macro = 16;
  /// In a core that is mostly empty, fillers would take all the time.
  double most_bins_per_cluster = 3;
  /// A cluster of up to this many bins counts as a point charge.
  float largest_point_charge = 1.0F;
  /// The density force at a cold start, as a share of the wires' force.
  float first_weight = 0.2F;
  /// Wires are smoothed over this many bins with no overflow, and 10^decades as many with all.
  double least_smoothing = 0.5;
  double smoothing_decades = 1.8;
  /// Macros hardly overlap at the end, so their area allows less overflow than the cells'.
  double macro_overflow = 0.02;
  int fewest_iterations = 15;
  int most_iterations = 600;
  /// Below this overflow, so many iterations without a gain end the run: more charge would only
  /// scramble the placement.
  double stalling_overflow = 0.3;
  int stalling_iterations = 25;
  float first_step = 0.01F;
  float longest_step = 100;
  /// Each part that the work is split in has at least this many pins.
  std::size_t pins_per_part = 20'000;
  std::size_t pins_per_further_part = 400'000;
  int most_parts = 8;
  /// Nominal seconds of one iteration.
  double pin_work = 2.2e-9;
  double node_work = 9e-9;
  double bin_work = 14e-9;
};
constexpr SpreaderParameters spreading;

/// Square bins, each with room for a cluster or two.
BinGrid bins_for(const Problem& problem, const MultilevelNetlist& netlist, const Level& level,
                 bool macros_move) {
  double area = 1;
  for (const CellCluster& cluster : level.clusters) area += cluster.area / netlist.cell_density();
  const double per_cluster = std::min(problem.frame.real_area() / (spreading.bin_area * area),
                                      spreading.most_bins_per_cluster);
  const double bins = std::max({per_cluster * level.cluster_count(), spreading.fewest_bins,
                                macros_move ? spreading.bins_per_macro * problem.size() : 0});
  const double aspect = static_cast<double>(problem.frame.width() + 1) /
                        static_cast<double>(problem.frame.height() + 1);
  const int columns = PoissonSolver::quick_size_near(std::min(std::sqrt(bins * aspect), bins / 4));
  return {problem.frame, columns, static_cast<int>(std::clamp(columns / aspect + 0.5, 4.0, bins))};
}

int parts_for(const Level& level) {
  const std::size_t pins = level.batches.points.size();
  if (pins < 2 * spreading.pins_per_part) return 1;
  const auto pairs = static_cast<int>(pins / (2 * spreading.pins_per_further_part));
  return std::clamp(2 * pairs, 2, spreading.most_parts);
}

/// Where part `part` of `parts` starts.
int split(int first, int end, int part, int parts) {
  return first + static_cast<int>(std::int64_t{end - first} * part / parts);
}

template <class Value>
std::span<Value> slice(std::vector<Value>& all, int first, int end) {
  return std::span(all).subspan(first, end - first);
}

}  // namespace

Spreader::Spreader(const Problem& problem, const MultilevelNetlist& netlist, Layout layout,
                   const SpreadOptions& options, Random& random)
    : problem_(problem),
      netlist_(netlist),
      level_(netlist[layout.level]),
      start_(std::move(layout)),
      options_(options),
      grid_(bins_for(problem, netlist, level_, options.macros_move)),
      parts_(parts_for(level_)),
      field_(grid_.columns, grid_.rows, parts_ + 1, parts_) {
  for (const Vector2 point : start_.at) at_.push_back(in_bins(to_real(point)));
  settled_ = lowest_ = highest_ = at_;
  areas_.resize(at_.size());
  charges_ = mobility_ = areas_;
  add_obstacles();
  add_movable_macros();
  inflate(std::vector<float>(level_.clusters.size(), 1));
  for (const TerminalId terminal : netlist.loose_terminals()) {
    if (options.terminals_float)
      confine(netlist.point_of(terminal), {},
              scaled(to_real(problem.frame.high() - problem.frame.low())));
  }
  add_fillers(random);
  take_point_weights(level_.point_weights);
  take_pin_offsets();
  last_at_ = at_;
  gradient_.resize(at_.size());
  density_gradient_.resize(at_.size());
  wire_gradients_.assign(parts_, gradient_);
}

Vector2 Spreader::scaled(RealPoint length) const {
  return to_vector2({length.x * grid_.per_unit.x, length.y * grid_.per_unit.y});
}

Vector2 Spreader::in_bins(RealPoint point) const {
  return scaled(point - grid_.origin);
}

void Spreader::confine(int point, Vector2 low, Vector2 high) {
  lowest_[point] = low;
  highest_[point] = {std::max(low.x, high.x), std::max(low.y, high.y)};
  mobility_[point] = 1;
  for (const Axis axis : both_axes)
    at_[point][axis] = std::clamp(at_[point][axis], low[axis], highest_[point][axis]);
  settled_[point] = at_[point];
}

void Spreader::confine_to(const CellZone& zone, int point, float side) {
  const Vector2 low = in_bins(to_real(zone.box.low()));
  const Vector2 high = in_bins(to_real(zone.box.high()));
  const Vector2 half =
      Vector2{std::min(side, high.x - low.x), std::min(side, high.y - low.y)} * 0.5F;
  const auto allowed = [&](Vector2 at) {
    return Vector2{std::clamp(at.x, lowest_[point].x, highest_[point].x),
                   std::clamp(at.y, lowest_[point].y, highest_[point].y)};
  };
  confine(point, allowed(low + half), allowed(high - half));
}

void Spreader::add_obstacles() {
  const auto block = [&](const Rect& box, double share = 1) {
    field_.add_obstacle(in_bins(to_real(box.low())), in_bins(to_real(box.high())),
                        static_cast<float>(share));
  };
  for (const Keepout& keepout : problem_.limits.keepouts) {
    if (keepout.binds.empty()) block(keepout.box);
  }
  for (int macro = 0; macro < problem_.size(); ++macro) {
    const BlockLimits& limits = problem_.limits.blocks[macro];
    if (problem_.design.blocks[macro].is_overlay) continue;
    if (options_.macros_move && limits.is_pinned()) block(limits.footprint(start_.macros[macro]));
    if (!options_.macros_move) block(problem_.closed_to_cells(macro, start_.macros[macro]));
  }
  // These leave macros alone, so they can count only once no macro moves.
  if (!problem_.design.chip || options_.macros_move) return;
  for (const auto& [box, open_share] : problem_.design.chip->floor.cell_blockages)
    block(box, 1 - open_share);
}

void Spreader::add_movable_macros() {
  for (int macro = 0; options_.macros_move && macro < problem_.size(); ++macro) {
    if (problem_.limits.blocks[macro].is_pinned()) continue;
    const PlacedBlock& placed = start_.macros[macro];
    const Rect range = problem_.corner_range(macro, placed);
    const RealPoint half = Rect::at({}, placed.box.size()).center();
    confine(macro, in_bins(to_real(range.low()) + half), in_bins(to_real(range.high()) + half));
    const Rect footprint = problem_.limits.blocks[macro].footprint(placed);
    const Vector2 size = scaled(to_real(footprint.high() - footprint.low()));
    boxes_.push_back({macro, size});
    macro_area_ += areas_[macro] = size.x * size.y;
  }
  macro_box_count_ = boxes_.size();
}

void Spreader::inflate(std::span<const float> factors) {
  const auto to_bins = static_cast<float>(1 / (grid_.bin_area() * netlist_.cell_density()));
  const Vector2 limit{static_cast<float>(grid_.columns), static_cast<float>(grid_.rows)};
  boxes_.resize(macro_box_count_);
  const double old_area = std::exchange(cell_area_, 0);
  for (int cluster = 0; cluster < level_.cluster_count(); ++cluster) {
    const int point = level_.first_cluster + cluster;
    const int zone = level_.clusters[cluster].zone;
    const float shrinkage =
        zone == CellZones::none ? 1 : static_cast<float>(netlist_.zones()[zone].shrinkage);
    const float area = areas_[point] =
        level_.clusters[cluster].area * factors[cluster] * to_bins * shrinkage;
    const bool is_box = area > spreading.largest_point_charge;
    const float side = is_box ? std::min({std::sqrt(area), limit.x, limit.y}) : 1;
    charges_[point] = is_box ? 0 : area;
    if (is_box) boxes_.push_back({point, {side, side}});
    confine(point, {side / 2, side / 2}, limit - Vector2{side / 2, side / 2});
    if (zone != CellZones::none) confine_to(netlist_.zones()[zone], point, std::sqrt(area));
    cell_area_ += area;
  }
  // The fillers give up the room that the cells gain.
  const auto fillers = std::ssize(at_) - level_.point_count();
  for (std::size_t filler = level_.point_count(); filler < at_.size(); ++filler) {
    const auto loss = static_cast<float>((cell_area_ - old_area) / static_cast<double>(fillers));
    charges_[filler] = areas_[filler] = std::max(0.0F, areas_[filler] - loss);
  }
}

/// Each is a bin in size, and free to go anywhere. Returns the first.
int Spreader::new_fillers(int count) {
  const int first = static_cast<int>(at_.size());
  for (auto* list : {&at_, &settled_, &lowest_, &highest_}) list->resize(first + count);
  for (auto* list : {&areas_, &charges_, &mobility_}) list->resize(first + count, 1);
  for (int point = first; point < first + count; ++point)
    confine(point, {0.5, 0.5}, to_vector2({grid_.columns - 0.5, grid_.rows - 0.5}));
  return first;
}

/// Fillers of its own keep a fence full, and so keep other cells out. Returns their area.
double Spreader::fill_fences(DensityField& taken, Random& random) {
  int total = 0;
  for (const CellZone& zone : netlist_.zones()) {
    if (!zone.is_fence) continue;
    const Vector2 low = in_bins(to_real(zone.box.low()));
    const Vector2 high = in_bins(to_real(zone.box.high()));
    const int count = std::max(0, static_cast<int>(zone.spare_area / grid_.bin_area()));
    for (int point = new_fillers(count); point < std::ssize(at_); ++point) {
      at_[point] =
          low + to_vector2({(high.x - low.x) * random.unit(), (high.y - low.y) * random.unit()});
      confine_to(zone, point, 1);
    }
    taken.add_obstacle(low, high);
    total += count;
  }
  return total;
}

/// Fillers start in the room that is left: anywhere, unless the nodes have settled before.
void Spreader::add_fillers(Random& random) {
  DensityField taken(grid_.columns, grid_.rows, 0, 0);
  for (int point = 0; start_.density_weight > 0 && point < level_.point_count(); ++point) {
    if (charges_[point] > 0)
      taken.add_obstacle(at_[point] - Vector2{0.5, 0.5}, at_[point] + Vector2{0.5, 0.5},
                         charges_[point]);
  }
  for (const auto& [point, size] : boxes_) {
    if (start_.density_weight > 0)
      taken.add_obstacle(at_[point] - size * 0.5F, at_[point] + size * 0.5F);
  }
  double spare = -macro_area_ - cell_area_ - fill_fences(taken, random);
  std::vector<double> room_so_far;
  for (int row = 0; row < grid_.rows; ++row) {
    for (int column = 0; column < grid_.columns; ++column) {
      spare += field_.room(column, row);
      const double room = std::max(0.0F, field_.room(column, row) + taken.room(column, row) - 1);
      // Chinks between nodes hardly count: a filler would be trapped there.
      room_so_far.push_back((room_so_far.empty() ? 0 : room_so_far.back()) +
                            room * room * room * room);
    }
  }
  const int count = std::max(0, static_cast<int>(spare));
  const int first = new_fillers(count);
  for (int filler = 0, bin = 0; filler < count; ++filler) {
    const double share = (filler + random.unit()) / count;
    while (bin + 1 < grid_.size() && room_so_far[bin] < share * room_so_far.back()) ++bin;
    const auto [row, column] = std::div(bin, grid_.columns);
    const int point = first + filler;
    at_[point] = to_vector2({column + random.unit(), row + random.unit()});
    confine(point, lowest_[point], highest_[point]);
  }
}

void Spreader::take_point_weights(std::vector<float> weights) {
  point_weights_ = std::move(weights);
  point_weights_.resize(at_.size());
  for (int point = netlist_.first_macro_pin(); const MacroPin& pin : netlist_.macro_pins())
    point_weights_[pin.macro] += point_weights_[point++];
}

void Spreader::weigh_nets(std::span<const float> weights) {
  own_batch_weights_ = level_.batches.arranged(level_.sampled(weights));
  take_point_weights(level_.summed_by_point(level_.sampled(weights)));
}

void Spreader::take_pin_offsets() {
  pin_offsets_.clear();
  for (const auto& [macro, offset] : netlist_.macro_pins()) {
    const bool is_open = options_.centers_pins && problem_.limits.blocks[macro].orients.size() > 1;
    pin_offsets_.push_back(is_open ? Vector2{}
                                   : scaled(oriented(offset, start_.macros[macro].orient)));
  }
  place_macro_pins();
}

void Spreader::orient_macros(const Layout& layout) {
  options_.centers_pins = false;
  for (int macro = 0; macro < problem_.size(); ++macro) {
    QUOIN_ASSERT(layout.macros[macro].box.size() == start_.macros[macro].box.size());
    start_.macros[macro].orient = layout.macros[macro].orient;
  }
  take_pin_offsets();
}

void Spreader::move_terminals(const Layout& layout) {
  for (const TerminalId terminal : netlist_.loose_terminals()) {
    const int point = netlist_.point_of(terminal);
    at_[point] = in_bins(to_real(start_.at[point] = layout.at[point]));
    settled_[point] = lowest_[point] = highest_[point] = at_[point];
    mobility_[point] = 0;
    gradient_[point] = {};
  }
}

void Spreader::place_macro_pins() {
  const std::span<const MacroPin> pins = netlist_.macro_pins();
  for (std::size_t pin = 0; pin < pins.size(); ++pin) {
    const std::size_t point = netlist_.first_macro_pin() + pin;
    lowest_[point] = highest_[point] = at_[point] = at_[pins[pin].macro] + pin_offsets_[pin];
  }
}

void Spreader::measure_forces() {
  const int first = level_.first_cluster;
  const int end = static_cast<int>(at_.size());
  const int box_count = static_cast<int>(boxes_.size());
  const auto deposit = [&](int sheet, int from, int to) {
    field_.clear(sheet);
    field_.deposit(sheet, slice(at_, from, to), slice(charges_, from, to));
  };
  const auto boxes_of = [&](int part) {
    return slice(boxes_, split(0, box_count, part, parts_), split(0, box_count, part + 1, parts_));
  };
  for_each_in_parallel(parts_, [&](int part) {
    deposit(part, split(first, level_.point_count(), part, parts_),
            split(first, level_.point_count(), part + 1, parts_));
    for (const auto& [point, size] : boxes_of(part)) field_.deposit_box(part, at_[point], size);
    if (part == parts_ - 1) deposit(parts_, level_.point_count(), end);
  });
  overflow_ = field_.solve() / (macro_area_ + cell_area_);
  // Wires are seen ever more sharply as the nodes part.
  smoothing_ =
      static_cast<float>(spreading.least_smoothing *
                         std::pow(10, spreading.smoothing_decades * std::min(overflow_, 1.0)));

  for_each_in_parallel(parts_, [&](int part) {
    std::ranges::fill(slice(wire_gradients_[part], 0, level_.point_count()), Vector2{});
    add_wire_gradient(level_.batches,
                      own_batch_weights_.empty() ? level_.batch_weights : own_batch_weights_, part,
                      parts_, smoothing_, at_, wire_gradients_[part]);
    std::vector<Vector2>& pull = wire_gradients_[part];
    for (int point = netlist_.first_macro_pin(); const MacroPin& pin : netlist_.macro_pins())
      pull[pin.macro] = pull[pin.macro] + pull[point++];
    const int from = split(first, end, part, parts_);
    const int to = split(first, end, part + 1, parts_);
    field_.gradients(slice(at_, from, to), slice(charges_, from, to),
                     slice(density_gradient_, from, to));
  });
  for_each_in_parallel(parts_, [&](int part) {
    for (const auto& [point, size] : boxes_of(part))
      density_gradient_[point] = field_.gradient_of_box(at_[point], size);
  });
}

/// The density weight at which both forces are as strong.
float Spreader::balanced_weight() const {
  double wires = 1e-6;
  double density = 1e-6;
  for (int point = 0; point < level_.point_count(); ++point) {
    if (areas_[point] == 0) continue;
    Vector2 pull;
    for (const std::vector<Vector2>& part : wire_gradients_) pull = pull + part[point];
    wires += std::abs(pull.x) + std::abs(pull.y);
    density += std::abs(density_gradient_[point].x) + std::abs(density_gradient_[point].y);
  }
  return static_cast<float>(wires / density);
}

bool Spreader::has_finished() {
  if (overflow_ < 0.98 * least_overflow_ || iteration_ <= spreading.fewest_iterations ||
      overflow_ > spreading.stalling_overflow)
    std::tie(least_overflow_, last_gain_) = std::pair(overflow_, iteration_);
  const double wanted = (options_.overflow * cell_area_ + spreading.macro_overflow * macro_area_) /
                        (cell_area_ + macro_area_);
  return iteration_ >= spreading.most_iterations ||
         iteration_ > last_gain_ + spreading.stalling_iterations ||
         (iteration_ >= spreading.fewest_iterations && overflow_ < wanted);
}

/// The gradient is divided by an estimate of each node's stiffness, so that one step suits all.
QUOIN_HOT Spreader::Change Spreader::combine_forces(int first, int end) {
  constexpr int run = 64;
  Vector2* const pull = wire_gradients_[0].data();
  for (int part = 1; part < parts_; ++part) {
    const Vector2* const more = wire_gradients_[part].data();
    for (int node = first; node < end; ++node) pull[node] = pull[node] + more[node];
  }
  // Summed by place in a run, so that the order does not depend on the vector width.
  std::array<float, run> moved{};
  std::array<float, run> turned{};
  const float weight = density_weight_;
  const float wire_stiffness = 0.5F / smoothing_;
  for (int from = first; from < end; from += run) {
    std::array<Vector2, run> fresh;
    const int count = std::min(run, end - from);
    for (int place = 0, node = from; place < count; ++place, ++node) {
      const float stiffness =
          wire_stiffness * point_weights_[node] + weight * areas_[node] + 1e-20F;
      fresh[place] =
          (pull[node] + density_gradient_[node] * weight) * (mobility_[node] / stiffness);
      const Vector2 way = (at_[node] - last_at_[node]) * mobility_[node];
      const Vector2 turn = fresh[place] - gradient_[node];
      moved[place] += way.x * way.x + way.y * way.y;
      turned[place] += turn.x * turn.x + turn.y * turn.y;
    }
    std::copy_n(fresh.begin(), count, &gradient_[from]);
  }
  return {std::accumulate(moved.begin(), moved.end(), 0.0),
          std::accumulate(turned.begin(), turned.end(), 0.0)};
}

QUOIN_HOT void Spreader::advance(int first, int end, float length, float overshoot) {
  float* __restrict const ahead = &last_at_[0].x;
  float* __restrict const settled = &settled_[0].x;
  const float* const at = &at_[0].x;
  const float* const gradient = &gradient_[0].x;
  const float* const lowest = &lowest_[0].x;
  const float* const highest = &highest_[0].x;
  for (int index = 2 * first; index < 2 * end; ++index) {
    const auto confined = [low = lowest[index], high = highest[index]](float x) {
      const float raised = x > low ? x : low;
      return raised < high ? raised : high;
    };
    const float next = confined(at[index] - length * gradient[index]);
    ahead[index] = confined(next + overshoot * (next - settled[index]));
    settled[index] = next;
  }
}

bool Spreader::step() {
  if (macro_area_ + cell_area_ == 0) return false;
  measure_forces();
  if (iteration_ == 0) {
    density_weight_ = start_.density_weight > 0
                          ? static_cast<float>(options_.restart_share * start_.density_weight *
                                               std::pow(grid_.bin_area(), 1.5))
                          : spreading.first_weight * balanced_weight();
  }
  if (has_finished()) return false;

  const int end = static_cast<int>(at_.size());
  std::array<Change, 8> changes{};
  for_each_in_parallel(parts_, [&](int part) {
    changes[part] = combine_forces(split(0, end, part, parts_), split(0, end, part + 1, parts_));
  });
  Change change{0, 1e-30};
  for (const Change& part : changes)
    change = {change.position + part.position, change.gradient + part.gradient};
  // The inverse of the gradient's Lipschitz constant, as the last step showed it.
  const float length =
      change.position == 0
          ? spreading.first_step
          : std::min(static_cast<float>(std::sqrt(change.position / change.gradient)),
                     spreading.longest_step);
  const double next_momentum = (1 + std::sqrt(4 * momentum_ * momentum_ + 1)) / 2;
  const auto overshoot =
      static_cast<float>((std::exchange(momentum_, next_momentum) - 1) / next_momentum);
  for_each_in_parallel(parts_, [&](int part) {
    advance(split(0, end, part, parts_), split(0, end, part + 1, parts_), length, overshoot);
  });
  std::swap(at_, last_at_);
  if (options_.macros_move) place_macro_pins();
  density_weight_ *= options_.growth;
  ++iteration_;
  return true;
}

double Spreader::work() const {
  constexpr int setup_iterations = 5;
  return (iteration_ + setup_iterations) *
         (spreading.pin_work * static_cast<double>(level_.batches.points.size()) +
          spreading.node_work * static_cast<double>(at_.size() + 3 * boxes_.size()) +
          spreading.bin_work * grid_.size());
}

Layout Spreader::layout() const {
  Layout layout = start_;
  for (int point = 0; point < level_.point_count(); ++point) {
    if (mobility_[point] > 0)
      layout.at[point] = to_vector2(grid_.origin + RealPoint{at_[point].x / grid_.per_unit.x,
                                                             at_[point].y / grid_.per_unit.y});
  }
  for (int macro = 0; macro < problem_.size(); ++macro) {
    Rect& box = layout.macros[macro].box;
    const RealPoint way = to_real(layout.at[macro]) - box.center();
    if (mobility_[macro] > 0) box = box.moved({std::llround(way.x), std::llround(way.y)});
  }
  netlist_.follow_macros(layout);
  if (iteration_ > 0) layout.density_weight = density_weight_ / std::pow(grid_.bin_area(), 1.5);
  return layout;
}

}  // namespace quoin
