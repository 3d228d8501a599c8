#include "placers/packing/nesting/box_filler.hpp"

#include <numeric>

namespace quoin {
namespace {

struct FillerParameters {
  /// Moves are tried by the share of their edge that touches. Each search draws how much their size
  /// and chance count besides, up to this.
  double most_size_weight = Tuned("filler_parameters.most_size_weight", 0.6);
  double most_noise = Tuned("filler_parameters.most_noise", 0.25);
  /// Nominal seconds for comparing two rectangles, and how many of those a step costs besides.
  double comparison_work = Tuned("filler_parameters.comparison_work", 4e-9);
  std::int64_t step_comparisons = Tuned("filler_parameters.step_comparisons", 80);
};
const FillerParameters filler_parameters;

/// The length of edge that two disjoint rectangles share.
Coord shared_edge(const Rect& a, const Rect& b) {
  const Rect shared = intersection(a, b);
  return shared.is_inverted() ? 0 : shared.width() + shared.height();
}

}  // namespace

BoxFiller::BoxFiller(const Problem& problem, bool sideways)
    : sideways_(sideways), placement_(Placement::empty_for(problem.design)) {
  for (const Keepout& keepout : problem.limits.keepouts) {
    if (keepout.binds.empty()) obstacles_.push_back(seen(keepout.box));
  }
  const auto same = [](const Variant& a, const Variant& b) {
    return a.orient == b.orient && a.parts == b.parts && a.body == b.body && a.range == b.range;
  };
  for (int block = 0; block < problem.size(); ++block) {
    const BlockBounds& limits = problem.limits.blocks[block];
    const Size size = limits.shape.value_or(problem.design.blocks[block].size);
    if (limits.is_pinned() || size.area() == 0) {
      PlacedBlock& placed = placement_.blocks[block];
      placed = {Rect::at({}, oriented(size, limits.orients[0])), limits.orients[0]};
      placed.box = placed.box.moved(problem.corner_range(block, placed).low());
      for (const Rect& part : problem.footprint_parts(block, placed))
        obstacles_.push_back(seen(part));
      continue;
    }
    std::vector<Variant> variants = variants_of(problem, block);
    area_ += total_area(variants[0].parts);
    for (const Rect& part : variants[0].parts)
      unit_ = std::gcd(std::gcd(std::gcd(unit_, part.left), std::gcd(part.right, part.bottom)),
                       part.top);
    auto kind = std::ranges::find_if(kinds_, [&](const Kind& known) {
      return std::ranges::equal(known.variants, variants, same);
    });
    if (kind == kinds_.end()) kind = kinds_.insert(kind, {std::move(variants)});
    kind->blocks.push_back(block);
  }
  std::ranges::stable_sort(kinds_, {},
                           [](const Kind& kind) { return kind.variants[0].bounds.area(); });
  for (double rank = 0; Kind & kind : kinds_)
    kind.size_rank = ++rank / static_cast<double>(kinds_.size());
}

std::vector<BoxFiller::Variant> BoxFiller::variants_of(const Problem& problem, int block) const {
  const BlockBounds& limits = problem.limits.blocks[block];
  const Size size = limits.shape.value_or(problem.design.blocks[block].size);
  std::vector<Variant> variants;
  for (int index = 0; index < limits.orients.size(); ++index) {
    const Orient orient = limits.orients[index];
    const PlacedBlock placed{Rect::at({}, oriented(size, orient)), orient};
    std::vector<Rect> parts = problem.footprint_parts(block, placed);
    for (Rect& part : parts) part = seen(part);
    parts = united(parts);
    std::ranges::sort(parts, {},
                      [](const Rect& part) { return std::pair(part.bottom, part.left); });
    const Point anchor = parts[0].low();
    for (Rect& part : parts) part = part.moved(Point{} - anchor);
    if (std::ranges::count(variants, parts, &Variant::parts) > 0) continue;
    Coord perimeter = 0;
    for (const Rect& part : parts) {
      perimeter += 2 * (part.width() + part.height());
      for (const Rect& other : parts) perimeter -= other != part ? shared_edge(part, other) : 0;
    }
    variants.push_back({orient, parts, hull(parts), seen(placed.box).moved(Point{} - anchor),
                        seen(problem.corner_range(block, placed)).moved(anchor), perimeter});
  }
  return variants;
}

double BoxFiller::work() const {
  return filler_parameters.comparison_work * static_cast<double>(comparisons_);
}

/// As wide as it is open, and as high as until something beside or above it begins or ends. Drops
/// from `taken` what lies below.
std::optional<Rect> BoxFiller::lowest_gap(std::vector<Rect>& taken, Point from) const {
  while (from.y < box_.top) {
    std::erase_if(taken, [&](const Rect& rect) { return rect.top <= from.y; });
    const auto cover = std::ranges::find_if(taken, [&](const Rect& rect) {
      return rect.contains(Rect::at(from, {1, 1}));
    });
    if (cover != taken.end()) {
      from.x = cover->right;
    } else if (from.x >= box_.right) {
      from = {box_.left, taken.empty() ? box_.top : std::ranges::min(taken, {}, &Rect::top).top};
    } else {
      Rect gap{from.x, from.y, box_.right, box_.top};
      for (const Rect& rect : taken) {
        if (rect.bottom <= from.y && rect.left > from.x) gap.right = std::min(gap.right, rect.left);
      }
      for (const Rect& rect : taken) {
        if (rect.right >= gap.left && rect.left <= gap.right)
          gap.top = std::min(gap.top, rect.bottom > from.y ? rect.bottom : rect.top);
      }
      return gap;
    }
  }
  return std::nullopt;
}

std::optional<Point> BoxFiller::leftmost_fit(const Variant& variant, const Rect& gap,
                                             std::span<const Rect> taken) {
  Point at{std::max({gap.left, variant.range.left, box_.left - variant.bounds.left}), gap.bottom};
  const Coord last = std::min(
      {gap.right - variant.parts[0].right, variant.range.right, box_.right - variant.bounds.right});
  ++comparisons_;
  if (at.y < variant.range.bottom || at.y > variant.range.top ||
      at.y + variant.bounds.top > box_.top)
    return std::nullopt;
  while (at.x <= last) {
    const Coord tried = at.x;
    comparisons_ += 2 * std::ssize(variant.parts) * std::ssize(taken);
    for (const Rect& part : variant.parts) {
      for (const Rect& other : taken) {
        if (overlap(part.moved(at), other)) at.x = other.right - part.left;
      }
    }
    if (at.x == tried) return at;
  }
  return std::nullopt;
}

/// The share of its edge that lies against the floor, the walls and other blocks.
double BoxFiller::contact(const Variant& variant, Point anchor, std::span<const Rect> taken) const {
  Coord length = 0;
  for (const Rect& own : variant.parts) {
    const Rect part = own.moved(anchor);
    for (const Coord level : {part.bottom - anchor.y, part.top - box_.top})
      length += level == 0 ? part.width() : 0;
    for (const Coord side : {part.left - box_.left, part.right - box_.right})
      length += side == 0 ? part.height() : 0;
    for (const Rect& other : taken) length += shared_edge(part, other);
  }
  return static_cast<double>(length) / static_cast<double>(variant.perimeter);
}

bool BoxFiller::search(std::vector<Rect> taken, Point from, Area spare, int left, Random& random) {
  if (left == 0) return true;
  comparisons_ += filler_parameters.step_comparisons + 4 * std::ssize(taken);
  const std::optional<Rect> gap = lowest_gap(taken, from);
  if (--steps_left_ < 0 || work() > most_work_ || !gap) return false;

  std::vector<Move> moves;
  for (Kind& kind : kinds_) {
    if (kind.left == 0) continue;
    for (const Variant& variant : kind.variants) {
      const std::optional<Point> anchor = leftmost_fit(variant, *gap, taken);
      // In a tiling something covers the gap's very corner.
      if (!anchor || (spare == 0 && *anchor != gap->low())) continue;
      moves.push_back({contact(variant, *anchor, taken) + size_weight_ * kind.size_rank +
                           noise_ * random.unit(),
                       &kind, &variant, *anchor});
    }
  }
  std::ranges::stable_sort(moves, std::greater(), &Move::merit);
  for (const auto& [merit, kind, variant, anchor] : moves) {
    std::vector<Rect> with = taken;
    for (const Rect& part : variant->parts) with.push_back(part.moved(anchor));
    placement_.blocks[kind->blocks[--kind->left]] = {seen(variant->body.moved(anchor)),
                                                     variant->orient};
    if (search(std::move(with), gap->low(), spare, left - 1, random)) return true;
    ++kind->left;
    if (steps_left_ < 0 || work() > most_work_) return false;
  }
  if (gap->area() > spare) return false;
  taken.push_back(*gap);
  return search(std::move(taken), gap->low(), spare - gap->area(), left, random);
}

std::optional<Placement> BoxFiller::fill(const Rect& box, std::int64_t steps, double most_work,
                                         Random& random) {
  comparisons_ += filler_parameters.step_comparisons;
  box_ = seen(box);
  steps_left_ = steps;
  most_work_ = most_work;
  size_weight_ = filler_parameters.most_size_weight * random.unit();
  noise_ = filler_parameters.most_noise * random.unit();
  int count = 0;
  for (Kind& kind : kinds_) count += static_cast<int>(kind.left = kind.blocks.size());
  if (!box_.has_area()) return std::nullopt;
  const Area spare =
      (obstacles_.empty() ? box_.area() : total_area(uncovered(box_, obstacles_))) - area_;
  if (spare < 0 || !search(obstacles_, box_.low(), spare, count, random)) return std::nullopt;
  return placement_;
}

}  // namespace quoin
