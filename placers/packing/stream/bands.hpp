// A long strip as bands that are packed side by side (the paper's algorithm 2). Each band gets 1%
// more than it can hold. What it leaves over joins a later band, and the last band is open-ended.
#pragma once

#include "placers/common/problem.hpp"
#include "placers/packing/pieces/filling.hpp"

namespace quoin {

struct Band {
  std::vector<Piece> pieces;
  /// What the caller knows each piece by.
  std::vector<std::int64_t> ids;
  /// From the band's own bottom.
  PackedList layout;
  Coord bottom = 0;
  Coord height = 0;
};

/// Fills in `layout` and `height`, from `pieces` alone.
void pack_closed_band(Band& band, Coord width);

/// Has pack_closed_band() done on bands somewhere else.
class BandWorkers {
 public:
  virtual ~BandWorkers() = default;
  virtual void pack(std::span<Band> bands, Coord width) const = 0;
};

class BandedStrip {
 public:
  /// No piece may be wider in all its turns.
  explicit BandedStrip(Coord width, const BandWorkers* workers = nullptr)
      : width_(width), workers_(workers) {}

  /// How many pieces like `sample` make a band high enough for its ragged top not to matter.
  std::size_t band_size(std::span<const Piece> sample) const;

  /// Packs the next bands. `inspect` sees each on the thread that packed it, before `bottom` is
  /// set. After the last call nothing is left over.
  void pack(std::vector<Band>& bands, bool is_last,
            const std::function<void(const Band&)>& inspect = {});

  Coord height() const { return height_; }

 private:
  Coord width_;
  const BandWorkers* workers_;
  Coord height_ = 0;
  Band leftovers_;
};

/// For any problem: by bands if it is a very large one with no ceiling, and otherwise box by box.
Outcome place_segments(const Problem& problem, Budget budget);

}  // namespace quoin
