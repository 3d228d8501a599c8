// Proposes arrangements of macros: from a mixed-size placement, from nothing, or by changing one.
// All are built by insertion, and so are tidy and nearly always legal.
#pragma once

#include "placers/chip/global/global_placement.hpp"
#include "placers/chip/macros/arrays.hpp"
#include "placers/chip/macros/stitching.hpp"

namespace quoin {

class Rearranger {
 public:
  Rearranger(const Problem& problem, const MultilevelNetlist& netlist);

  /// Each gives nothing if some macro finds no room.
  std::optional<Macros> legalize_spread(const Layout& spread, Worker& worker) const;
  /// Each family as an array, at some edge or corner.
  std::optional<Macros> place_as_arrays(Worker& worker) const;
  /// Macros that are wired straight to each other as groups, and the others as in `spread`.
  std::optional<Macros> place_stitched(const Layout& spread, int attempt, Worker& worker) const;
  bool can_stitch() const { return stitcher_.has_groups(); }
  /// Those whose goal is not where they are, each as near to it as may be.
  std::optional<Macros> inserted(const Macros& goals, const Macros& macros,
                                 const Tidiness& tidiness, Worker& worker) const;
  const PinChannels& channels() const { return channels_; }
  std::optional<Macros> changed(const Layout& layout, Worker& worker) const;

 private:
  /// The macros to insert anew: arrays first, and then single ones.
  struct Plan {
    std::vector<Unit> arrays;
    Unit singles;
    Tidiness tidiness;
  };

  std::optional<Macros> carry_out(Plan plan, Macros macros, Worker& worker) const;
  void follow_array_rules(Plan& plan, const Macros& macros, Random& random) const;
  void line_up(Plan& plan, const Macros& macros, Worker& worker) const;
  void add_related(Plan& plan, const Macros& macros) const;
  void evict(Plan& plan, const Macros& macros, Random& random) const;
  void add_array(std::vector<int> members, RealPoint center, Plan& plan, Random& random) const;
  std::vector<int> some_macros(const Macros& macros, Random& random) const;
  RealPoint some_place(RealPoint from, Random& random) const;
  Plan some_change(const Macros& macros, Random& random) const;
  Macros reassign(const Layout& layout, Macros macros, Worker& worker) const;

  const Problem& problem_;
  const MultilevelNetlist& netlist_;
  PinChannels channels_;
  Stitcher stitcher_;
  std::vector<std::vector<int>> families_;
  std::vector<int> free_macros_;
};

}  // namespace quoin
