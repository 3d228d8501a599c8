// The bands of a long strip, packed by all members of a team. The leader alone runs the job.
#pragma once

#include "flows/request.hpp"
#include "flows/team.hpp"
#include "placers/segments/bands.hpp"

namespace quoin {

/// Whether a team shares this request's bands, rather than running a search each.
bool shares_bands(const Request& request);

class SharedBands : public BandCrew {
 public:
  explicit SharedBands(Team& team) : team_(team) {}

  void pack(std::span<Band> bands, Coord width) const override;
  /// For the other members: packs what the leader sends, until Disbanded is thrown.
  [[noreturn]] void serve() const;

 private:
  /// Sends out `orders`, fills the leader's order to this member, and returns what comes back.
  std::vector<std::string> trade(std::vector<std::string> orders) const;

  Team& team_;
};

}  // namespace quoin
