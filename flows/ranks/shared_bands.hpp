// The bands of a long strip, packed by all ranks. The leader alone runs the job.
#pragma once

#include "flows/model/request.hpp"
#include "flows/ranks/communicator.hpp"
#include "placers/packing/stream/bands.hpp"

namespace quoin {

/// Whether the ranks share this request's bands, rather than running a search each.
bool shares_bands(const Request& request);

class SharedBands : public BandWorkers {
 public:
  explicit SharedBands(Communicator& ranks) : ranks_(ranks) {}

  void pack(std::span<Band> bands, Coord width) const override;
  /// For the other ranks: packs what the leader sends, until RankEnded is thrown.
  [[noreturn]] void serve() const;

 private:
  /// Sends out `orders`, fills the leader's order to this rank, and returns what comes back.
  std::vector<std::string> trade(std::vector<std::string> orders) const;

  Communicator& ranks_;
};

}  // namespace quoin
