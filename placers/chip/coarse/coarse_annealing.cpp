#include "placers/chip/coarse/coarse_annealing.hpp"

#include "placers/chip/coarse/coarse_state.hpp"

namespace quoin {
namespace {

struct CoarseAnnealingParameters {
  int stages = Tuned("cooling.stages", 100);
  /// In a body's mean share of the wire.
  double first_temperature = Tuned("cooling.first_temperature", 0.45);
  double last_temperature = Tuned("cooling.last_temperature", 0.015);
  /// The overlaps that the prices are steered to, and by what ratio a stage may change a price.
  Overlaps first_overlaps{0.5F, 0.15F};
  Overlaps last_overlaps{0.1F, 0.002F};
  float price_step = Tuned("cooling.price_step", 1.15);
  /// In the wire's cost for the area of all bodies.
  Overlaps first_prices{0.5F, 0.5F};
  Overlaps last_prices{2, 10};
  /// Macros are moved this many times as often as groups.
  double macro_attention = Tuned("cooling.macro_attention", 1.5);
  /// In sides of the body.
  double shortest_step = Tuned("cooling.shortest_step", 0.02);
  double longest_step = Tuned("cooling.longest_step", 2);
  double work_per_step = Tuned("cooling.work_per_step", 2e-10);
  double work_per_move = Tuned("cooling.work_per_move", 7e-8);
};
const CoarseAnnealingParameters cooling;

enum class CoarseMove { shift, swap, turn, abut, jump, mirror };
/// What is listed twice is twice as likely.
constexpr std::array macro_moves{
    CoarseMove::shift, CoarseMove::shift, CoarseMove::shift, CoarseMove::shift, CoarseMove::shift,
    CoarseMove::swap,  CoarseMove::swap,  CoarseMove::swap,  CoarseMove::turn,  CoarseMove::turn,
    CoarseMove::abut,  CoarseMove::abut,  CoarseMove::jump,  CoarseMove::mirror};
constexpr std::array group_moves{CoarseMove::shift, CoarseMove::shift, CoarseMove::shift,
                                 CoarseMove::shift, CoarseMove::swap};

class CoarseAnnealer {
 public:
  CoarseAnnealer(const CoarseModel& model, Worker& worker)
      : model_(model),
        worker_(worker),
        random_(worker.random),
        state_(model),
        count_(static_cast<int>(model.bodies.size())) {
    for (double index = 0; float& step : steps_)
      step = static_cast<float>(
          geometric(cooling.shortest_step, cooling.longest_step, index++ / (steps_.size() - 1)));
  }

  std::vector<BodyPlace> run(const CoarseSchedule& schedule) && {
    float area = 1e-9F;
    for (int body = 0; body < count_; ++body) area += state_.pose_of(body).outline.area();
    const auto between = [](const Overlaps& first, const Overlaps& last, double fraction,
                            double scale) {
      return Overlaps{static_cast<float>(scale * geometric(first.soft, last.soft, fraction)),
                      static_cast<float>(scale * geometric(first.hard, last.hard, fraction))};
    };
    const double wire = model_.wire_scale + 1e-6;
    prices_ = between(cooling.first_prices, cooling.last_prices, schedule.from, wire / area);
    for (auto stage = static_cast<int>(schedule.from * cooling.stages);
         stage <= cooling.stages && !worker_.budget.expired(); ++stage) {
      const double fraction = static_cast<double>(stage) / cooling.stages;
      const double temperature =
          wire / count_ * geometric(cooling.first_temperature, cooling.last_temperature, fraction);
      for (int move = 0; move < schedule.moves * count_ / cooling.stages; ++move)
        try_move(temperature);
      const Overlaps wanted = between(cooling.first_overlaps, cooling.last_overlaps, fraction, 1);
      const Overlaps found = state_.overlaps();
      const Overlaps least =
          between(cooling.first_prices, cooling.last_prices, fraction, wire / area);
      const auto steered = [](float price, float excess) {
        return price * std::clamp(excess, 1 / std::sqrt(cooling.price_step), cooling.price_step);
      };
      prices_ = {std::max(least.soft, steered(prices_.soft, found.soft / wanted.soft)),
                 std::max(least.hard, steered(prices_.hard, found.hard / wanted.hard))};
    }
    worker_.work += cooling.work_per_step * static_cast<double>(state_.steps()) +
                    cooling.work_per_move * static_cast<double>(moved_count_);
    return state_.places();
  }

 private:
  void try_move(double temperature) {
    moves_.clear();
    const double macros = cooling.macro_attention * model_.macro_count;
    const int groups = count_ - model_.macro_count;
    if (random_.chance(macros / (macros + groups))) {
      propose(random_.pick(macro_moves), random_.below(model_.macro_count));
    } else {
      propose(random_.pick(group_moves), model_.macro_count + random_.below(groups));
    }
    float rise = 0;
    for (auto& [body, place] : moves_) {
      const BodyPlace old = state_[body];
      place.center = model_.bodies[body].poses[place.pose].range.clamp(place.center);
      rise += state_.move(body, place, prices_);
      place = old;
    }
    moved_count_ += std::ssize(moves_);
    if (rise <= temperature * random_.exponential()) return;
    for (const auto& [body, place] : moves_) state_.put(body, place);
  }

  float signed_unit() { return static_cast<float>(random_.signed_unit()); }
  Axis some_axis() { return random_.coin() ? Axis::x : Axis::y; }
  int some_pose(int body) { return random_.below(std::ssize(model_.bodies[body].poses)); }
  FloatBox box_of(int body) const {
    return state_.pose_of(body).outline.moved(state_[body].center);
  }

  /// Its present one if it may not stand so.
  int pose_with(int body, Orient orient) const {
    const std::vector<BodyPose>& poses = model_.bodies[body].poses;
    const auto found = std::ranges::find(poses, orient, &BodyPose::orient);
    return found != poses.end() ? static_cast<int>(found - poses.begin()) : state_[body].pose;
  }

  void propose(CoarseMove kind, int body) {
    switch (kind) {
      case CoarseMove::shift:
        return shift(body);
      case CoarseMove::swap:
        return swap(body);
      case CoarseMove::turn:
        return displace(body, {some_pose(body), state_[body].center});
      case CoarseMove::abut:
        return abut(body);
      case CoarseMove::jump:
        return displace(body, {some_pose(body),
                               {model_.size.x * (0.5F + 0.6F * signed_unit()),
                                model_.size.y * (0.5F + 0.6F * signed_unit())}});
      case CoarseMove::mirror:
        return mirror(body);
    }
  }

  void shift(int body) {
    BodyPlace place = state_[body];
    const Vector2 size = state_.pose_of(body).outline.size();
    if (body >= model_.macro_count) {
      const float step = steps_[steps_.size() / 3 + random_.below(steps_.size() * 2 / 3)];
      place.center = place.center + Vector2{size.x * signed_unit(), size.y * signed_unit()} * step;
    } else {
      const Axis axis = some_axis();
      place.center[axis] += size[axis] * random_.pick(steps_) * signed_unit() / 2;
    }
    moves_.emplace_back(body, place);
  }

  void swap(int body) {
    const bool is_macro = body < model_.macro_count;
    const auto draw = [&] {
      return is_macro ? random_.below(model_.macro_count)
                      : model_.macro_count + random_.below(count_ - model_.macro_count);
    };
    const auto distance = [&](int other) {
      const Vector2 way = state_[other].center - state_[body].center;
      return other == body ? 1e9F : std::abs(way.x) + std::abs(way.y);
    };
    // The nearest of a few, as far ones seldom gain.
    int other = draw();
    for (int more = random_.below(1 + (is_macro ? model_.macro_count : count_) / 8); more > 0;
         --more) {
      if (const int next = draw(); distance(next) < distance(other)) other = next;
    }
    if (other == body) return;
    for (const auto& [own, theirs] : {std::pair(body, other), std::pair(other, body)})
      moves_.push_back(
          {own, {pose_with(own, state_.pose_of(theirs).orient), state_[theirs].center}});
  }

  /// Against another macro, and in line with one of its ends.
  void abut(int body) {
    const FloatBox other = box_of(random_.below(model_.macro_count));
    BodyPlace place{random_.coin() ? state_[body].pose : some_pose(body)};
    const FloatBox& own = model_.bodies[body].poses[place.pose].outline;
    const Axis axis = some_axis();
    const Axis side = across(axis);
    place.center[axis] =
        random_.coin() ? other.high[axis] - own.low[axis] : other.low[axis] - own.high[axis];
    place.center[side] =
        random_.coin() ? other.low[side] - own.low[side] : other.high[side] - own.high[side];
    displace(body, place);
  }

  /// What lies where the macro goes takes the room that it leaves.
  void displace(int body, BodyPlace place) {
    const BodyPose& pose = model_.bodies[body].poses[place.pose];
    place.center = pose.range.clamp(place.center);
    moves_.emplace_back(body, place);
    const FloatBox left = box_of(body);
    const FloatBox taken = pose.outline.moved(place.center);
    const bool turns = is_turned(pose.orient) != is_turned(state_.pose_of(body).orient);
    for (int other = 0; other < count_; ++other) {
      const Vector2 at = state_[other].center;
      if (other == body || !taken.contains(at) || left.contains(at)) continue;
      // Mirrored through the middle of both boxes, the part that is new is the part that is freed.
      const Vector2 offset = at - place.center;
      moves_.push_back({other,
                        {state_[other].pose,
                         state_[body].center - (turns ? Vector2{offset.y, offset.x} : offset)}});
    }
  }

  /// All that lies in a box around one or two macros, which may reach to the window's edges.
  void mirror(int body) {
    const FloatBox own = box_of(body);
    const FloatBox other = box_of(random_.below(model_.macro_count));
    FloatBox box;
    for (const Axis axis : both_axes) {
      constexpr double edge_chance = 0.25;
      box.low[axis] = random_.chance(edge_chance) ? 0 : std::min(own.low[axis], other.low[axis]);
      box.high[axis] = random_.chance(edge_chance) ? model_.size[axis]
                                                   : std::max(own.high[axis], other.high[axis]);
    }
    // A large box takes long, so it is tried less often.
    constexpr double usual_bodies = 6;
    if (!random_.chance(usual_bodies / (count_ * box.area()))) return;
    const Axis axis = some_axis();
    for (int member = 0; member < count_; ++member) {
      BodyPlace place = state_[member];
      if (!box.contains(place.center)) continue;
      place.center[axis] = box.low[axis] + box.high[axis] - place.center[axis];
      place.pose = pose_with(member, mirrored(state_.pose_of(member).orient, axis));
      moves_.emplace_back(member, place);
    }
  }

  const CoarseModel& model_;
  Worker& worker_;
  Random& random_;
  CoarseState state_;
  int count_;
  Overlaps prices_;
  std::array<float, 24> steps_{};
  /// Each body is in it at most once.
  std::vector<std::pair<int, BodyPlace>> moves_;
  std::int64_t moved_count_ = 0;
};

}  // namespace

std::vector<BodyPlace> annealed(const CoarseModel& model, const CoarseSchedule& schedule,
                                Worker& worker) {
  return model.bodies.empty() ? model.start : CoarseAnnealer(model, worker).run(schedule);
}

}  // namespace quoin
