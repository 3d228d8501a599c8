// One annealing chain that looks for the least wirelength inside an outline.
// Blocks may stick out at a price, which adapts so that the overhang dwindles as the chain cools.
#pragma once

#include "placers/blocks/sequence_pair/record.hpp"
#include "placers/common/budget.hpp"
#include "placers/wirelength/batch_hpwl.hpp"

namespace quoin {

/// See anneal_population() for what the members mean.
class alignas(64) WireChain {
 public:
  /// `heat` is where on the full schedule it starts: 1 forgets the start, and 0 only polishes it.
  WireChain(const Problem& problem, const Shapes& shapes, const FlatNetlist& netlist,
            const SequencePair& start, double heat, std::uint64_t seed);

  void run(double fraction);
  double round_work() const;
  double energy() const;
  void follow(const WireChain& other);
  Progress progress() const {
    return {.stage = "annealing wires", .hpwl = record_.legal_cost(), .working_hpwl = length_};
  }
  bool is_done() const { return netlist_.nets().empty() && record_.legal_cost(); }

  const Record& record() const { return record_; }
  std::int64_t evaluations() const { return evaluations_; }

 private:
  /// A move that has been made on the pair but not yet judged.
  struct Move {
    int first = 0;
    /// The blocks whose pose may have changed.
    std::array<int, 2> blocks{};
  };

  double measure_from_scratch();
  std::optional<Move> make_move(double allowance);
  bool is_promising(int block, RealPoint target, int displaced, double allowance);
  void judge(const Move& move, double allowance);
  void show_poses(const Move& move);
  RealPoint center_of(const Slot& slot) const;
  void map_blocks();
  int block_near(int block);
  int round_moves() const;

  const Problem& problem_;
  const Shapes& shapes_;
  const FlatNetlist& netlist_;
  double heat_;
  double mean_side_;
  double node_weight_;
  bool has_halos_;
  Random random_;
  SequencePair pair_;
  Decoder decoder_;
  BatchHpwl hpwl_;
  /// Of the accepted packing, by block.
  std::vector<RealPoint> centers_;
  double length_;
  double excess_weight_;
  double last_fraction_ = 0;
  double last_fit_ = 0;
  double reach_ = 0;
  Record record_;
  /// A coarse picture of the packing: the block last seen in each cell.
  int map_side_;
  std::vector<int> map_;
  std::int64_t evaluations_ = 0;
};

}  // namespace quoin
