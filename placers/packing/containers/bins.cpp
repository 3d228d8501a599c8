#include "placers/packing/containers/bins.hpp"

#include <numeric>
#include <utility>

#include "placers/packing/segments/segments.hpp"

namespace quoin {

std::vector<Bin> fill_bins_in_turn(const Problem& problem, const Pieces& pieces, Budget budget,
                                   const BoxPacker& packer) {
  std::vector<BinType> stock = problem.constraints.bins;
  std::ranges::stable_sort(stock, std::greater(),
                           [](const BinType& type) { return type.size.area(); });
  std::vector<int> left(pieces.size());
  std::iota(left.begin(), left.end(), 0);
  Area left_area = pieces.area();

  std::vector<Bin> bins;
  for (const BinType& type : stock) {
    const Size box = pieces.scaled_down(type.size);
    for (std::int64_t used = 0; used < type.count && !left.empty(); ++used) {
      // A few bins' worth of the largest pieces and a sample of the rest keep each step short.
      constexpr std::size_t largest_offered = 500;
      std::vector<Piece> offered;
      std::vector<std::size_t> places;
      Area offered_area = 0;
      for (std::size_t at = 0; at < left.size();
           at += offered.size() < largest_offered || offered_area / 4 < box.area()
                     ? 1
                     : 1 + left.size() / largest_offered) {
        if (!pieces.all()[left[at]].fits_in(box)) continue;
        offered.push_back(pieces.all()[left[at]]);
        offered_area += offered.back().size.area();
        places.push_back(at);
      }
      if (offered.empty()) break;
      const double share =
          std::min(1.0, static_cast<double>(box.area()) / static_cast<double>(left_area));
      PackedList layout = packer({offered, box}, budget.take(share)).layout;
      if (budget.expired() || layout.empty()) {
        // Out of time, the fastest packer finishes the job.
        if (PackedList hasty = pack_by_segments({offered, box}); area_of(hasty) > area_of(layout))
          layout = std::move(hasty);
      }
      for (Packed& packed : layout) packed.piece = std::exchange(left[places[packed.piece]], -1);
      std::erase(left, -1);
      left_area -= area_of(layout);
      bins.push_back({type.size, std::move(layout)});
    }
  }
  if (bins.empty()) bins.push_back({stock[0].size});  // for blocks with no area
  return bins;
}

Placement placement_of(const Pieces& pieces, const std::vector<Bin>& bins) {
  PackedList all;
  for (const Bin& bin : bins) all.insert(all.end(), bin.layout.begin(), bin.layout.end());
  Placement placement = pieces.placement(all);
  for (const Bin& bin : bins) {
    for (const Packed& packed : bin.layout)
      placement.blocks[pieces.block_of(packed.piece)].bin = static_cast<int>(placement.bins.size());
    placement.bins.push_back(bin.size);
  }
  return placement;
}

}  // namespace quoin
