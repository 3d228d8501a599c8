// The least moves of macros that let the power grid reach what it misses.
#pragma once

#include "constraints/power/network.hpp"
#include "floorplan/technology/tracks.hpp"
#include "placers/common/problem.hpp"

namespace quoin {

struct PowerMove {
  /// The one that was moved. Others may have been pushed along.
  int macro = 0;
  std::vector<PlacedBlock> after;
  /// Of all together.
  Coord distance = 0;
};

/// Where a move is seen to help.
enum class Proof : std::uint8_t { whole_chip, nearby };

/// Building the whole grid for each of many faults would take as long as their number squared.
Proof proof_for(std::size_t fault_count);

class PowerMoves {
 public:
  /// No move is looked for after the cutoff.
  PowerMoves(const Problem& problem, Cutoff cutoff);
  explicit PowerMoves(const Problem& problem) : PowerMoves(problem, problem.cutoff) {}

  std::vector<PowerFault> faults(std::span<const PlacedBlock> macros) const {
    return builder_.built(macros).faults;
  }
  /// Those in which the grid reaches the macro somewhere.
  OrientSet powered_orients_of(int macro) const { return orients_[macro]; }
  /// The macros that a fault concerns: its own, or those along its channel.
  std::vector<int> macros_at(std::span<const PlacedBlock> macros, const PowerFault& fault) const;
  /// One that leaves fewer faults, or failing that smaller ones, and breaks no further rule.
  /// Macros that are on their tracks stay on them if they can.
  std::optional<PowerMove> least_move(const std::vector<PlacedBlock>& macros,
                                      const PowerFault& fault,
                                      Proof proof = Proof::whole_chip) const;

  /// Makes such moves until all is powered, or none is left.
  std::vector<PlacedBlock> mended(std::vector<PlacedBlock> macros) const;

 private:
  struct Badness;
  class Search;

  void mend_nearby(std::vector<PlacedBlock>& macros, std::vector<PowerFault>& open) const;

  const Problem& problem_;
  Cutoff cutoff_;
  const PowerGrid& grid_;
  PowerNetworkBuilder builder_;
  std::vector<OrientSet> orients_;
  Coord longest_pitch_ = 1;
};

}  // namespace quoin
