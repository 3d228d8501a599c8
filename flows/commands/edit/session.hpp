// A design that is held open while its blocks are moved by hand.
#pragma once

#include "flows/run/run.hpp"
#include "placers/chip/estimate/estimator.hpp"

namespace quoin {

/// The page has the state and its history. Each call is given the places of all blocks.
class EditSession {
 public:
  /// Places the design, or takes `--from`. The locks are those of a constraint file among the
  /// outputs.
  EditSession(Request request, const Observer& observer);

  const Result& result() const { return result_; }
  /// As last saved.
  const std::vector<int>& locked() const { return locked_; }

  /// Judges them quickly. Those in `snapped` go to the nearest tracks and straps first.
  void move_to(std::vector<PlacedBlock> blocks, std::span<const int> snapped);
  /// Throws Infeasible if the locked ones break the rules.
  void place_others(const std::vector<PlacedBlock>& blocks, std::span<const int> locked);
  /// Returns what there is to say of it.
  std::string save(std::vector<PlacedBlock> blocks, const std::vector<int>& locked);

 private:
  void take_locks(const std::filesystem::path& file);
  Placement snapped(Placement placement, std::span<const int> blocks) const;
  void clear_figures();

  Request request_;
  std::stop_token stop_;
  Result result_;
  std::vector<int> locked_;
  /// The I/O pins and the pads stay as they were at the start.
  Placement given_;
  Constraints with_pads_held_;
  std::unique_ptr<const Timer> timer_;
  std::optional<Problem> problem_;
  /// Unset for a circuit with no routing layers.
  std::optional<Estimator> estimator_;
  /// The wire that clusters hide, as measured on the first placement.
  double length_in_clusters_ = 0;
};

}  // namespace quoin
