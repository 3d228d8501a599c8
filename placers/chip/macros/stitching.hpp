// Lays out macros that are wired straight to each other, such as the tiles of a mesh. They grow
// from one, and each takes the place beside the others where its wires to them are shortest.
#pragma once

#include "placers/chip/global/global_placement.hpp"
#include "placers/chip/macros/inserter.hpp"

namespace quoin {

class Stitcher {
 public:
  Stitcher(const Problem& problem, const PinChannels& channels);

  /// False if no net joins just two free macros.
  bool has_groups() const { return !wired_.empty(); }
  /// Each fits the core, and lies anywhere. Macros that found no place are in none.
  std::vector<Unit> groups(Lane& lane) const;

 private:
  /// The nets between a macro and one other.
  struct Bundle {
    struct Wire {
      /// From each macro's centre, in orientation N.
      RealPoint own;
      RealPoint theirs;
      double weight;
    };

    int other;
    std::vector<Wire> wires;
    double weight = 0;
  };
  class Group;

  const Problem& problem_;
  const PinChannels& channels_;
  /// By macro.
  std::vector<std::vector<Bundle>> bundles_;
  /// The macros that have any.
  std::vector<int> wired_;
};

}  // namespace quoin
