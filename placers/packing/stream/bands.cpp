#include "placers/packing/stream/bands.hpp"

#include <utility>

#include "placers/common/parallel.hpp"
#include "placers/packing/containers/containers.hpp"
#include "placers/packing/pieces/pieces.hpp"
#include "placers/packing/segments/segments.hpp"
namespace quoin {
namespace {

constexpr double surplus = 1.01;

void add(Band& to, const Band& from, std::size_t piece) {
  to.pieces.push_back(from.pieces[piece]);
  to.ids.push_back(from.ids[piece]);
}

double total_area(std::span<const Piece> pieces) {
  double area = 0;
  for (const Piece& piece : pieces) area += static_cast<double>(piece.size.area());
  return area;
}

void pack_band(Band& band, Size box) {
  band.layout = pack_by_segments({band.pieces, box});
  band.height = extent_of(band.layout).height;
}

/// In a closed box the sweep may as well go sideways, as the paper's does.
PackedList sweep_either_way(const BoxTask& task) {
  PackedList upwards = pack_by_segments(task);
  if (upwards.size() == task.pieces.size()) return upwards;
  std::vector<Piece> pieces(task.pieces.begin(), task.pieces.end());
  for (Piece& piece : pieces) piece.size = piece.size.turned();
  std::vector<Rect> obstacles(task.obstacles.begin(), task.obstacles.end());
  for (Rect& obstacle : obstacles) obstacle = obstacle.transposed();
  PackedList sideways = pack_by_segments({pieces, task.box.turned(), obstacles});
  for (Packed& packed : sideways) packed.box = packed.box.transposed();
  return area_of(sideways) > area_of(upwards) ? sideways : upwards;
}

Outcome place_in_bands(const Problem& problem) {
  const Pieces pieces(problem);
  const Coord width =
      problem.is_strip()
          ? pieces.largest_box().width
          : std::max(pieces.smallest_box().width, static_cast<Coord>(std::sqrt(pieces.area())) + 1);
  BandedStrip strip(width, problem.band_workers);
  // The pieces are sorted by area, so they are dealt out like cards to give each band all sizes.
  std::vector<Band> bands(std::max<std::size_t>(1, pieces.size() / strip.band_size(pieces.all())));
  for (int piece = 0; piece < pieces.size(); ++piece) {
    bands[piece % bands.size()].pieces.push_back(pieces.all()[piece]);
    bands[piece % bands.size()].ids.push_back(piece);
  }
  strip.pack(bands, true);
  PackedList layout;
  layout.reserve(pieces.size());
  for (const Band& band : bands) {
    for (const auto& [piece, box] : band.layout)
      layout.push_back({static_cast<int>(band.ids[piece]), box.moved(Axis::y, band.bottom)});
  }
  return {pieces.placement(layout), "segments", false, std::ssize(bands)};
}

}  // namespace

std::size_t BandedStrip::band_size(std::span<const Piece> sample) const {
  Coord tallest = 0;
  for (const Piece& piece : sample) tallest = std::max(tallest, piece.size.longer());
  const double mean_area = 1 + total_area(sample) / static_cast<double>(sample.size() + 1);
  return static_cast<std::size_t>(std::clamp(
      100.0 * static_cast<double>(tallest) * static_cast<double>(width_) / mean_area, 6e4, 1.5e6));
}

void pack_closed_band(Band& band, Coord width) {
  const double ceiling = total_area(band.pieces) / surplus / static_cast<double>(width);
  pack_band(band, {width, static_cast<Coord>(ceiling)});
}

void BandedStrip::pack(std::vector<Band>& bands, bool is_last,
                       const std::function<void(const Band&)>& inspect) {
  if (bands.empty()) bands.emplace_back();
  for (std::size_t piece = 0; piece < leftovers_.pieces.size(); ++piece)
    add(bands[piece % bands.size()], leftovers_, piece);
  leftovers_ = {};

  const int closed = static_cast<int>(bands.size()) - (is_last ? 1 : 0);
  if (workers_ != nullptr) workers_->pack(std::span(bands).first(closed), width_);
  std::vector<Band> left(closed);
  for_each_in_parallel(closed, [&](int index) {
    Band& band = bands[index];
    if (workers_ == nullptr) pack_closed_band(band, width_);
    std::vector<bool> is_packed(band.pieces.size());
    for (const Packed& packed : band.layout) is_packed[packed.piece] = true;
    for (std::size_t piece = 0; piece < is_packed.size(); ++piece) {
      if (!is_packed[piece]) add(left[index], band, piece);
    }
    if (inspect) inspect(band);
  });
  for (const Band& some : left) {
    for (std::size_t piece = 0; piece < some.pieces.size(); ++piece)
      add(is_last ? bands.back() : leftovers_, some, piece);
  }
  if (is_last) {
    pack_band(bands.back(), {width_, unbounded / 2});
    if (inspect) inspect(bands.back());
  }
  for (Band& band : bands) band.bottom = std::exchange(height_, height_ + band.height);
}

Outcome place_segments(const Problem& problem, Budget budget) {
  constexpr int very_many = 50'000;
  const bool is_open = !problem.has_outline() && problem.constraints.bins.empty();
  if (problem.size() >= very_many && is_open && !problem.limits.confines_blocks() &&
      !problem.borders_first)
    return place_in_bands(problem);

  const auto packer = [&](const BoxTask& task, const Budget& /*budget*/) {
    const auto count = static_cast<double>(task.pieces.size());
    return Filling{problem.borders_first ? pack_borders_first(task) : sweep_either_way(task),
                   1e-5 + (problem.borders_first ? 5e-6 : 8e-7) * count};
  };
  // A packer meant for speed should not spend all its time on further boxes unless it is told to.
  const double enough = budget.is_timed() ? 1e18 : budget.work() / (1 + problem.size() / 100.0);
  return pack_in_boxes(problem, budget.take(1, enough), {"segments", packer});
}

}  // namespace quoin
