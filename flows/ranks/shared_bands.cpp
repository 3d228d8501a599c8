#include "flows/ranks/shared_bands.hpp"

#include "flows/ranks/message.hpp"
#include "placers/common/parallel.hpp"

namespace quoin {

bool shares_bands(const Request& request) {
  return request.command == Command::pack && request.placer == "segments" && !request.searches;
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
      MessageWriter order;
      order(width);
      for (std::size_t band = peer; band < round.size(); band += rank_count)
        order(round[band].pieces);
      orders.push_back(order.take());
    }
    const std::vector<std::string> answers = trade(std::move(orders));
    for (std::size_t peer = 0; peer < rank_count; ++peer) {
      MessageReader answer(answers[peer]);
      for (std::size_t band = peer; band < round.size(); band += rank_count)
        answer(round[band].layout, round[band].height);
    }
  }
}

void SharedBands::serve() const {
  while (true) trade(std::vector<std::string>(ranks_.size()));
}

std::vector<std::string> SharedBands::trade(std::vector<std::string> orders) const {
  orders = ranks_.exchange(std::move(orders));
  MessageReader order(orders[0]);
  Coord width = 0;
  std::vector<Band> bands;
  for (order(width); !order.at_end();) order(bands.emplace_back().pieces);
  for_each_in_parallel(static_cast<int>(bands.size()),
                       [&](int band) { pack_closed_band(bands[band], width); });

  MessageWriter answer;
  for (Band& band : bands) answer(band.layout, band.height);
  std::vector<std::string> answers(ranks_.size());
  answers[0] = answer.take();
  return ranks_.exchange(std::move(answers));
}

}  // namespace quoin
