#include "placers/packing/pieces/pieces.hpp"

#include <numeric>

#include "floorplan/geometry/region.hpp"
namespace quoin {
namespace {

PlacedBlock first_stand(const Problem& problem, int index) {
  const Block& block = problem.design.blocks[index];
  const BlockBounds& limits = problem.limits.blocks[index];
  const Orient orient = limits.orients[0];
  Size shape = limits.shape.value_or(block.size);
  for (const Axis axis : both_axes) {
    const Coord room = oriented(problem.frame.size(), orient)[axis];
    if (block.soft && !limits.shape && shape[axis] > room) shape = block.soft->with(axis, room);
  }
  const Margins halo = oriented(limits.halo, orient);
  return {Rect::at(limits.is_pinned() ? limits.corner.low()
                                      : problem.frame.low() + Point{halo.left, halo.bottom},
                   oriented(shape, orient)),
          orient};
}

}  // namespace

Pieces::Pieces(const Problem& problem) : problem_(problem) {
  const Point to_origin = Point{} - problem.frame.low();
  std::vector<std::pair<Area, int>> by_area;
  Rect pinned;
  for (int block = 0; block < problem.size(); ++block) {
    start_.blocks.push_back(first_stand(problem, block));
    const Rect box = problem.footprint(block, start_).moved(to_origin);
    if (problem.limits.blocks[block].is_pinned()) {
      obstacles_.push_back(box);
      pinned = hull(pinned, intersection(box, problem.frame.moved(to_origin)));
    } else if (box.has_area()) {
      by_area.emplace_back(-box.area(), block);
      divisor_ = std::gcd(divisor_, std::gcd(box.width(), box.height()));
    }
  }
  for (const Keepout& keepout : problem.limits.keepouts)
    obstacles_.push_back(keepout.box.moved(to_origin));
  for (const Rect& box : obstacles_)
    divisor_ =
        std::gcd(divisor_, std::gcd(std::gcd(box.left, box.bottom), std::gcd(box.right, box.top)));
  divisor_ = std::max<Coord>(divisor_, 1);
  for (Rect& box : obstacles_)
    box = {box.left / divisor_, box.bottom / divisor_, box.right / divisor_, box.top / divisor_};
  pinned_extent_ = smallest_ = scaled_down({pinned.right, pinned.top});
  // Twice the largest coordinate is room enough, and keeps areas from overflowing.
  largest_ = scaled_down(
      intersection(problem.frame, Rect::at(problem.frame.low(), {2 * max_coord, 2 * max_coord}))
          .size());

  std::ranges::sort(by_area);
  for (const auto& [negated_area, block] : by_area) {
    const bool may_turn = !problem.limits.blocks[block]
                               .orients.with_turn(!is_turned(start_.blocks[block].orient))
                               .empty();
    const Piece& piece =
        pieces_.emplace_back(Piece{scaled_down(problem.footprint(block, start_).size()), may_turn});
    blocks_.push_back(block);
    area_ += piece.size.area();
    Size least{unbounded, unbounded};
    for (int turn = 0; turn < piece.turn_count(); ++turn) {
      const Size size = piece.turned(turn);
      if (size.fits_in(largest_))
        least = {std::min(least.width, size.width), std::min(least.height, size.height)};
    }
    if (piece.fits_in(largest_))
      smallest_ = {std::max(smallest_.width, least.width),
                   std::max(smallest_.height, least.height)};
  }
}

std::vector<Rect> Pieces::obstacles_in(Size box) const {
  if (obstacles_.empty()) return {};
  return uncovered(Rect::at({}, box), uncovered(Rect::at({}, box), obstacles_));
}

double Pieces::cost(Size extent) const {
  const Size real = scaled_up({std::max(extent.width, pinned_extent_.width),
                               std::max(extent.height, pinned_extent_.height)});
  return problem_.area_cost(
      {real.width + problem_.frame.left, real.height + problem_.frame.bottom});
}

std::optional<Size> Pieces::box_below(Axis axis, Coord length, double limit) const {
  if (length < std::max<Coord>(smallest_[axis], 1) || length > largest_[axis]) return std::nullopt;
  const auto with_other = [&](Coord other) {
    return axis == Axis::x ? Size{length, other} : Size{other, length};
  };
  Coord low = std::max(smallest_[across(axis)], (area_ + length - 1) / length);
  Coord high = largest_[across(axis)];
  if (low > high || cost(with_other(low)) >= limit) return std::nullopt;
  while (low < high) {
    const Coord middle = (low + high + 1) / 2;
    cost(with_other(middle)) < limit ? low = middle : high = middle - 1;
  }
  const Size box = with_other(low);
  return std::ranges::all_of(pieces_, [&](const Piece& piece) { return piece.fits_in(box); })
             ? std::optional(box)
             : std::nullopt;
}

std::optional<Size> Pieces::box_below(Coord width, double limit) const {
  return box_below(Axis::x, width, limit);
}

std::optional<Size> Pieces::random_box_below(double limit, Random& random) const {
  if (problem_.is_strip()) return box_below(largest_.width, limit);
  const double side = std::sqrt(area_);
  for (int attempt = 0; attempt < 200 && size() > 0; ++attempt) {
    // With many pieces a box of any shape can be filled, so there is no call for a very thin one.
    const Axis axis = random.chance(0.8) ? Axis::x : Axis::y;
    const double shortest =
        std::max(static_cast<double>(smallest_[axis]), size() > 60 ? side / 3.0 : 1);
    const auto wanted =
        static_cast<Coord>(geometric(shortest, std::max(shortest, 1.2 * side), random.unit()));
    Coord length = obstacles_.empty() ? 0 : wanted;
    while (length < wanted) {
      const Piece& piece = random.pick(pieces_);
      length += piece.turned(random.below(piece.turn_count()))[axis];
    }
    if (const auto box = box_below(axis, std::min(length, largest_[axis]), limit)) return box;
  }
  return std::nullopt;
}

Placement Pieces::placement(const PackedList& layout) const {
  Placement result = start_;
  for (const int block : blocks_) result.blocks[block].placed = false;
  for (const auto& [piece, box] : layout) {
    const int block = blocks_[piece];
    const BlockBounds& limits = problem_.limits.blocks[block];
    const Orient first = start_.blocks[block].orient;
    const Orient orient =
        box.size() == pieces_[piece].size ? first : limits.orients.with_turn(!is_turned(first))[0];
    const Rect footprint =
        Rect::at(problem_.frame.low() + Point{box.left * divisor_, box.bottom * divisor_},
                 scaled_up(box.size()));
    result.blocks[block] = {grown(footprint, -oriented(limits.halo, orient)), orient};
  }
  return result;
}

PackedList Pieces::completed(PackedList layout, Coord width) const {
  std::vector<bool> is_packed(pieces_.size());
  for (const Packed& packed : layout) is_packed[packed.piece] = true;
  Coord top = std::max(extent_of(layout).height, hull(obstacles_).top);
  Point at{0, top};
  for (int piece = 0; piece < size(); ++piece) {
    if (is_packed[piece]) continue;
    const Size flat =
        pieces_[piece].size.width < pieces_[piece].size.height && pieces_[piece].may_turn
            ? pieces_[piece].size.turned()
            : pieces_[piece].size;
    const Size size = flat.width > width && pieces_[piece].may_turn ? flat.turned() : flat;
    if (at.x + size.width > width) at = {0, top};
    layout.push_back({piece, Rect::at(at, size)});
    at.x += size.width;
    top = std::max(top, at.y + size.height);
  }
  return layout;
}

}  // namespace quoin
