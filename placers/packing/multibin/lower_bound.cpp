#include "placers/packing/multibin/lower_bound.hpp"

#include <cmath>

namespace quoin {
namespace {

/// Maps a side to a share of the bin's, so that sides that fit in a line still add up to at most 1.
struct Rescaling {
  Coord whole;
  /// 0 to drop sides under `threshold` and fill up those that leave less; else steps to round to.
  Coord steps;
  Coord threshold;

  double operator()(Coord side) const {
    const double share = static_cast<double>(side) / static_cast<double>(whole);
    if (steps == 0) return side > whole - threshold ? 1 : side < threshold ? 0 : share;
    const Coord parts = side * (steps + 1) / whole;
    return side * (steps + 1) % whole == 0
               ? share
               : static_cast<double>(parts) / static_cast<double>(steps);
  }
};

std::vector<Rescaling> rescalings(Coord whole, Coord threshold_count) {
  std::vector<Rescaling> all{{whole, 0, 0}, {whole, 1, 0}, {whole, 2, 0}, {whole, 3, 0}};
  const Coord count = std::min(whole / 2, threshold_count);
  for (Coord index = 1; index <= count; ++index)
    all.push_back({whole, 0, whole / 2 * index / count});
  return all;
}

}  // namespace

int least_bins(std::span<const Piece> pieces, Size bin) {
  const Coord threshold_count = pieces.size() <= 500 ? 25 : 1;
  double most = 0;
  for (const Rescaling& across : rescalings(bin.width, threshold_count)) {
    for (const Rescaling& up : rescalings(bin.height, threshold_count)) {
      double total = 0;
      for (const Piece& piece : pieces) {
        double least = 1;
        for (int turn = 0; turn < piece.turn_count(); ++turn) {
          const Size size = piece.turned(turn);
          if (size.fits_in(bin)) least = std::min(least, across(size.width) * up(size.height));
        }
        total += least;
      }
      most = std::max(most, total);
    }
  }
  return static_cast<int>(std::ceil(most - 1e-6));
}

}  // namespace quoin
