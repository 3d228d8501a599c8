#include "flows/ranks/shared_bands.hpp"

#include "flows/ranks/message.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {

template <class Archive>
void serialize(Archive& archive, Band& band) {
  archive(band.pieces, band.layout, band.height);
}

bool shares_bands(const Request& request) {
  return request.command == Command::pack && request.search.placer == "segments" &&
         !request.search.searches;
}

void SharedBands::pack(std::span<Band> bands, Coord width) const {
  constexpr int most_in_an_order = 16;  // keeps a message well under MPI's 2 GiB
  const std::size_t rank_count = ranks_.size();
  while (!bands.empty()) {
    const std::span<Band> round =
        bands.first(std::min(bands.size(), rank_count * most_in_an_order));
    bands = bands.subspan(round.size());
    std::vector<std::string> orders;
    for (std::size_t peer = 0; peer < rank_count; ++peer) {
      std::vector<Band> own;
      for (std::size_t band = peer; band < round.size(); band += rank_count)
        own.push_back(round[band]);
      orders.push_back(to_message(width, own));
    }
    for (std::size_t peer = 0; const std::string& answer : trade(std::move(orders))) {
      std::vector<Band> own;
      from_message(answer, own);
      for (std::size_t band = peer++; Band & packed : own) {
        round[band].layout = std::move(packed.layout);
        round[band].height = packed.height;
        band += rank_count;
      }
    }
  }
}

void SharedBands::serve() const {
  while (true) trade(std::vector<std::string>(ranks_.size()));
}

std::vector<std::string> SharedBands::trade(std::vector<std::string> orders) const {
  orders = ranks_.exchange(std::move(orders));
  Coord width = 0;
  std::vector<Band> bands;
  from_message(orders[0], width, bands);
  for_each_in_parallel(static_cast<int>(bands.size()),
                       [&](int band) { pack_closed_band(bands[band], width); });

  std::vector<std::string> answers(ranks_.size());
  answers[0] = to_message(bands);
  return ranks_.exchange(std::move(answers));
}

}  // namespace quoin
