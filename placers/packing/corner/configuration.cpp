#include "placers/packing/corner/configuration.hpp"

#include <cmath>

#include "placers/common/hot.hpp"

namespace quoin {
namespace {

/// From the rectangle of `size` at the origin to `other`. Negative if they overlap.
double gap_squared(Size size, const Rect& other) {
  const Coord x = std::max(other.left - size.width, -other.right);
  const Coord y = std::max(other.bottom - size.height, -other.top);
  const auto across = static_cast<double>(std::max<Coord>(x, 0));
  const auto up = static_cast<double>(std::max<Coord>(y, 0));
  return x < 0 && y < 0 ? -1 : across * across + up * up;
}

bool is_better(const Configuration::Action& a, const Configuration::Action& b) {
  return a.degree != b.degree ? a.degree > b.degree : a.remoteness() < b.remoteness();
}

}  // namespace

/// Rises as the degree falls, and needs no square root.
double Configuration::Entry::looseness() const {
  const double half_perimeter = static_cast<double>(width) + height;
  return gap_squared / (half_perimeter * half_perimeter);
}

Rect Configuration::Corner::seen(const Rect& rect) const {
  const auto [left, right] = std::minmax({(rect.left - at.x) * way.x, (rect.right - at.x) * way.x});
  const auto [bottom, top] = std::minmax({(rect.bottom - at.y) * way.y, (rect.top - at.y) * way.y});
  return {left, bottom, right, top};
}

Configuration::Action Configuration::Corner::action(const Entry& entry) const {
  const Point low{way.x > 0 ? at.x : at.x - entry.width, way.y > 0 ? at.y : at.y - entry.height};
  return {entry.kind, Rect::at(low, {entry.width, entry.height}),
          1 - 2 * std::sqrt(entry.looseness())};
}

Configuration::Configuration(const BoxTask& task)
    : kinds_(std::make_shared<const std::vector<Kind>>(kinds_of(task.pieces))),
      used_(kinds_->size()) {
  for (const Piece& piece : task.pieces)
    longest_side_ = std::max(longest_side_, piece.size.longer());
  const auto [width, height] = task.box;
  items_ = {{-1, 0, 0, height},
            {width, 0, width + 1, height},
            {0, -1, width, 0},
            {0, height, width, height + 1}};
  const std::array walls{0, 1, 2, 3};
  for (const int beneath : {2, 3}) {
    for (const int beside : {0, 1})
      add_corner(beside, beneath, {beside == 0 ? 1 : -1, beneath == 2 ? 1 : -1}, walls);
  }
  for (const Rect& obstacle : task.obstacles) {
    for (Corner& corner : corners_) update(corner, obstacle, -1);
    add_item(obstacle);
  }
}

std::vector<Configuration::Action> Configuration::actions() const {
  std::vector<Action> all;
  for (const Corner& corner : corners_) {
    for (const Entry& entry : corner.entries) {
      if (used_[entry.kind] < std::ssize((*kinds_)[entry.kind].members))
        all.push_back(corner.action(entry));
    }
  }
  return all;
}

std::optional<Configuration::Action> Configuration::best_action() {
  std::optional<Action> best;
  for (const Corner& corner : corners_) {
    if (corner.best < 0) continue;
    if (const Action action = corner.action(corner.entries[corner.best]);
        !best || is_better(action, *best))
      best = action;
  }
  operations_ += 3 * std::ssize(corners_);
  return best;
}

QUOIN_HOT void Configuration::apply(const Action& action) {
  const std::vector<int>& members = (*kinds_)[action.kind].members;
  layout_.push_back({members[used_[action.kind]++], action.box});

  const int spent_kind = used_[action.kind] == std::ssize(members) ? action.kind : -1;
  for (Corner& corner : corners_) update(corner, action.box, spent_kind);
  std::erase_if(corners_, [](const Corner& corner) { return corner.best < 0; });
  add_item(action.box);
}

/// Takes a new item into account. Entries of spent kinds are dropped only when that matters.
void Configuration::update(Corner& corner, const Rect& box, int spent_kind) {
  const Rect item = corner.seen(box);
  const bool loses_best = corner.best >= 0 && corner.entries[corner.best].kind == spent_kind;
  if (corner.best >= 0 && !loses_best && gap_squared(corner.reach, item) >= corner.widest_gap)
    return;

  operations_ += 2 * std::ssize(corner.entries);
  corner.reach = {};
  corner.widest_gap = 0;
  corner.best = -1;
  double least = std::numeric_limits<double>::infinity();
  int kept = 0;
  for (Entry entry : corner.entries) {
    entry.gap_squared = std::min(entry.gap_squared, gap_squared({entry.width, entry.height}, item));
    if (entry.gap_squared < 0 || used_[entry.kind] == std::ssize((*kinds_)[entry.kind].members))
      continue;
    corner.reach = {std::max<Coord>(corner.reach.width, entry.width),
                    std::max<Coord>(corner.reach.height, entry.height)};
    corner.widest_gap = std::max(corner.widest_gap, entry.gap_squared);
    const double looseness = entry.looseness();
    if (looseness < least ||
        (looseness == least &&
         is_better(corner.action(entry), corner.action(corner.entries[corner.best])))) {
      least = looseness;
      corner.best = kept;
    }
    corner.entries[kept++] = entry;
  }
  corner.entries.resize(kept);
}

void Configuration::add_item(const Rect& box) {
  const int added = static_cast<int>(items_.size());
  items_.push_back(box);
  std::vector<int> near;
  for (int item = added; item >= 0; --item) {
    if (overlap(grown(box, longest_side_ + 1), items_[item])) near.push_back(item);
  }
  operations_ += added;
  for (const int other : std::span(near).subspan(1)) {
    for (const Point way : {Point{1, 1}, Point{-1, 1}, Point{1, -1}, Point{-1, -1}}) {
      add_corner(added, other, way, near);
      add_corner(other, added, way, near);
    }
  }
}

/// `near` holds every item that a piece in this corner could overlap.
void Configuration::add_corner(int beside, int beneath, Point way, std::span<const int> near) {
  Corner corner{{way.x > 0 ? items_[beside].right : items_[beside].left,
                 way.y > 0 ? items_[beneath].top : items_[beneath].bottom},
                way};
  const Rect wall = corner.seen(items_[beside]);
  const Rect floor = corner.seen(items_[beneath]);
  // The two need not touch, but then a piece must be large enough to touch both.
  const Size least{std::max<Coord>(floor.left, 0) + 1, std::max<Coord>(wall.bottom, 0) + 1};
  operations_ += 2;
  if (wall.top <= 0 || floor.right <= 0 || least.longer() > longest_side_) return;
  if (std::ranges::any_of(
          near, [&](int item) { return gap_squared(least, corner.seen(items_[item])) < 0; }))
    return;

  // No piece here is further than `nearest` from something, so few items can matter.
  std::vector<Rect> others;
  others.reserve(items_.size());
  double nearest = std::numeric_limits<double>::infinity();
  Size room{longest_side_, longest_side_};
  for (int item = static_cast<int>(items_.size()) - 1; item >= 0; --item) {
    if (item == beside || item == beneath) continue;
    const Rect other = corner.seen(items_[item]);
    if (gap_squared({longest_side_, longest_side_}, other) > nearest) continue;
    nearest = std::min(nearest, gap_squared(least, other));
    others.push_back(other);
    if (gap_squared({longest_side_, least.height}, other) < 0)
      room.width = std::min(room.width, other.left);
    if (gap_squared({least.width, longest_side_}, other) < 0)
      room.height = std::min(room.height, other.bottom);
  }
  std::erase_if(others, [&](const Rect& other) { return gap_squared(room, other) > nearest; });

  for (int kind = 0; kind < std::ssize(used_); ++kind) {
    const auto& [piece, members] = (*kinds_)[kind];
    for (int turn = 0; turn < piece.turn_count() && used_[kind] < std::ssize(members); ++turn) {
      const Size size = piece.turned(turn);
      if (!least.fits_in(size) || !size.fits_in(room)) continue;
      double gap = nearest;
      for (auto other = others.begin(); other != others.end() && gap >= 0; ++other)
        gap = std::min(gap, gap_squared(size, *other));
      operations_ += std::ssize(others);
      if (gap >= 0)
        corner.entries.push_back({kind, static_cast<std::int32_t>(size.width),
                                  static_cast<std::int32_t>(size.height), gap});
    }
  }
  operations_ += 2 * std::ssize(items_) + std::ssize(used_);
  update(corner, Rect::at({-unbounded, -unbounded}, {}), -1);
  if (corner.best >= 0) corners_.push_back(std::move(corner));
}

}  // namespace quoin
