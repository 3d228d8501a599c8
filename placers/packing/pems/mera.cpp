#include <tuple>

#include "placers/packing/pems/pems.hpp"

namespace quoin {
namespace {

cuda::Box box_of(const Rect& rect) {
  return {static_cast<int>(rect.left), static_cast<int>(rect.bottom),
          static_cast<int>(rect.width()), static_cast<int>(rect.height())};
}

Rect rect_of(const cuda::Box& box) {
  return Rect::at({box.x, box.y}, {box.width, box.height});
}

/// Manhattan, between centres, doubled to stay whole.
Coord distance_to_all(const Rect& rect, const std::vector<cuda::Box>& boxes) {
  Coord total = 0;
  for (const cuda::Box& box : boxes) {
    const Point way = rect.low() + rect.high() - rect_of(box).low() - rect_of(box).high();
    total += std::abs(way.x) + std::abs(way.y);
  }
  return total;
}

}  // namespace

cuda::PemsJob opening_of(const BoxTask& task) {
  cuda::PemsJob job(static_cast<int>(std::min(task.box.width, max_coord)),
                    static_cast<int>(std::min(task.box.height, max_coord)));
  for (const Piece& piece : task.pieces)
    job.modules.push_back({static_cast<int>(piece.size.width), static_cast<int>(piece.size.height),
                           piece.turn_count()});
  for (const Rect& obstacle : task.obstacles) {
    if (const Rect inside = intersection(obstacle, {0, 0, job.width, job.height});
        inside.has_area())
      job.add(box_of(inside), -1);
  }
  for (int module = 0; module < std::ssize(task.pieces); ++module) {
    for (int turn = 0; turn < task.pieces[module].turn_count(); ++turn) {
      const cuda::Box box = box_of(Rect::at({}, task.pieces[module].turned(turn)));
      if (!job.board().is_free(box)) continue;
      job.add(box, module);
      return job;
    }
  }
  return job;
}

PackedList layout_of(const cuda::PemsJob& job) {
  PackedList layout;
  for (std::size_t index = 0; index < job.boxes.size(); ++index) {
    if (job.owners[index] >= 0) layout.push_back({job.owners[index], rect_of(job.boxes[index])});
  }
  return layout;
}

Filling pack_mera(const BoxTask& task, const Budget& budget) {
  cuda::PemsJob job = opening_of(task);
  Rect enclosing = Rect::at({}, extent_of(layout_of(job)));
  double trials = 0;
  for (int module = 0; module < std::ssize(job.modules) && (module % 32 != 31 || !budget.expired());
       ++module) {
    const cuda::Board board = job.board();
    std::pair<Area, Coord> least{std::numeric_limits<Area>::max(), 0};
    std::optional<cuda::Box> best;
    for (int trial = 0; trial < board.box_count * cuda::adjacencies * job.modules[module].turns;
         ++trial, ++trials) {
      const auto [place, turn] = std::div(trial, job.modules[module].turns);
      const Size size = task.pieces[module].turned(turn);
      const cuda::Box box =
          cuda::adjacent(board.boxes[place / cuda::adjacencies], place % cuda::adjacencies,
                         static_cast<int>(size.width), static_cast<int>(size.height));
      const Area area = hull(enclosing, rect_of(box)).area();
      if (area > least.first || !board.is_free(box)) continue;
      if (const std::pair score(area, distance_to_all(rect_of(box), job.boxes)); score < least)
        std::tie(least, best) = std::pair(score, box);
    }
    if (!best) continue;
    job.add(*best, module);
    enclosing = hull(enclosing, rect_of(*best));
  }
  return {
      layout_of(job),
      trials * (job.bits.empty() ? 20e-9 + 0.5e-9 * static_cast<double>(job.boxes.size()) : 25e-9)};
}

}  // namespace quoin
