// Lays out macros that are wired to each other in pairs, straight or through a few cells, such as
// the tiles of a mesh or a chain. They grow from one, and each takes the place beside the others
// where its wires to them are shortest.
#pragma once

#include "placers/chip/global/global_placement.hpp"
#include "placers/chip/macros/macro_legalizer.hpp"

namespace quoin {

class Stitcher {
 public:
  Stitcher(const Problem& problem, const PinChannels& channels, double cell_density);

  /// False if no net, and no knot of cells, joins just two free macros.
  bool has_groups() const { return !wired_.empty(); }
  /// Each fits the core, and lies anywhere. Macros that found no place are in none.
  std::vector<Unit> groups(int attempt, Worker& worker) const;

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
    /// The area that the cells on those wires take.
    double cell_room = 0;
  };
  class Group;

  std::vector<Unit> some_groups(double room_factor, double& length, Worker& worker) const;

  const Problem& problem_;
  const PinChannels& channels_;
  /// By macro.
  std::vector<std::vector<Bundle>> bundles_;
  /// The macros that have any.
  std::vector<int> wired_;
  double shortest_side_ = max_coord;
};

}  // namespace quoin
